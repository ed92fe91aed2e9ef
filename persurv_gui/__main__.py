"""`python -m persurv_gui`, and the script that the executable runs."""

import sys

from persurv_gui.launch import main

if __name__ == "__main__":
    sys.exit(main())
