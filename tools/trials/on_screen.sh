#!/bin/sh
# Run a command on an X display of its own, the size of a small laptop's.
# Without -noreset, the server turns clients away for a moment each time that its last one leaves.
exec xvfb-run --auto-servernum --server-args "-screen 0 1280x720x24 -noreset" "$@"
