"""Sites and zones from the files that operators exchange."""

from solver_core.formats.imports.assemble import Imported, add_to, new_scenario
from solver_core.formats.imports.columns import COLUMNS, Column
from solver_core.formats.imports.found import Found
from solver_core.formats.imports.readers import READERS, import_file, read_file, read_pasted
from solver_core.formats.imports.rows import Row
from solver_core.formats.imports.table import Table
from solver_core.formats.placeholders import blank_scenario

__all__ = [
    "COLUMNS",
    "READERS",
    "Column",
    "Found",
    "Imported",
    "Row",
    "Table",
    "add_to",
    "blank_scenario",
    "import_file",
    "new_scenario",
    "read_file",
    "read_pasted",
]
