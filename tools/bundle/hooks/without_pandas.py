"""Runs first in the executable. It saves the 22 MB of pandas, which only OR-Tools imports.

`cp_model` names two of pandas's classes in its annotations, and uses them only in methods that take a Series.
"""

import sys
from types import ModuleType

_pandas = sys.modules["pandas"] = ModuleType("pandas")
vars(_pandas).update(Index=type("Index", (), {}), Series=type("Series", (), {}))
