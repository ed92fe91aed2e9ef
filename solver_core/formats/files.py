"""Whole files in and out, with failures worded for the user."""

import errno
import os
import secrets
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from solver_core import limits
from solver_core.errors import InputError
from solver_core.text.file_names import windows_objection

_OPENING_BYTES = 4096
_BUSY_WAITS_S = (0.02, 0.05, 0.1, 0.3)  # while a virus scanner or an indexer on Windows has a file open
_REMEDIES = {
    errno.ENOSPC: "Free some space, or choose another disk.",
    errno.EDQUOT: "Free some space, or choose another disk.",
    errno.EACCES: "Close any program that has it open, or choose another name or folder.",
    errno.ENAMETOOLONG: "Choose a shorter name.",
}


def read_bytes(path: Path, limit_for: Callable[[bytes], int] = lambda _: limits.MAX_FILE_BYTES) -> bytes:
    """The content of a file that is neither empty nor past the size limit, which may depend on how it opens."""
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder. Choose a file inside it.")
        with path.open("rb") as file:
            data = file.read(_OPENING_BYTES)
            most = limit_for(data)
            is_too_large = os.fstat(file.fileno()).st_size > most  # a pipe has no size, and is measured by reading it
            data += b"" if is_too_large else file.read(max(0, most + 1 - len(data)))
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {_cause(error)}. Check the name and your permissions.") from None
    if is_too_large or len(data) > most:
        raise InputError(f"{path} is larger than the limit of {most >> 20} MB. Save only the part that you need.")
    if not data:
        raise InputError(f"{path} is empty. Save or copy it again.")
    return data


def write_atomically(path: Path, data: bytes) -> None:
    """Whatever happens, the file is afterwards either as it was or wholly new."""
    with _failure_told(path):
        _refuse_what_is_plainly_unwritable(path)
        if _is_stream(path):
            path.write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)  # a link keeps pointing at the file


def check_writable(path: Path) -> None:
    """Refuse an output that is bound to fail, before any work is spent on it.

    Only a trial tells whether a disk takes a name, a folder on Windows is ours to write in, or Excel holds a file.
    """
    with _failure_told(path):
        _refuse_what_is_plainly_unwritable(path)
        if _is_stream(path):
            return
        real = Path(os.path.realpath(path))
        if real.exists():
            real.open("r+b").close()
        signs = "".join(sorted({letter for letter in real.name if not letter.isalnum()}))
        trial = real.with_name(f"{_temporary_stem()}{signs}.tmp".ljust(len(real.name), "p"))
        trial.touch(exist_ok=False)
        trial.unlink()


@contextmanager
def _failure_told(path: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ValueError) as error:
        remedy = _REMEDIES.get(getattr(error, "errno", 0), "Choose another name or folder.")
        raise InputError(f"{path} cannot be written: {_cause(error)}. {remedy}") from None


def _refuse_what_is_plainly_unwritable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Give the name of a file to write.")
    if sys.platform == "win32" and (objection := windows_objection(path.name)):
        raise InputError(f"{path} cannot be written: {objection}. Choose another name.")
    if not path.parent.is_dir():
        raise InputError(f"{path} cannot be written: there is no folder {path.parent}. Make it, or choose another.")
    if path.exists() and not os.access(path, os.W_OK):
        raise InputError(f"{path} cannot be written: it is read-only. Choose another name.")
    if not _is_stream(path) and not os.access(Path(os.path.realpath(path)).parent, os.W_OK):
        raise InputError(f"{path} cannot be written: its folder is read-only. Choose another folder.")


def _is_stream(path: Path) -> bool:
    """A pipe or a device is written to; replacing it with a file would destroy it."""
    return path.exists() and not stat.S_ISREG(path.stat().st_mode)


def _temporary_stem() -> str:
    return f".persurv-{secrets.token_hex(6)}"


def _replace(path: Path, data: bytes) -> None:
    temporary = path.with_name(f"{_temporary_stem()}.tmp")
    try:
        with temporary.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):  # there may be no old file, and memory cards have no permissions
            shutil.copymode(path, temporary)
        _rename_when_free(temporary, path)
    finally:
        with suppress(OSError):
            temporary.unlink()


def _rename_when_free(temporary: Path, path: Path) -> None:
    for wait_s in _BUSY_WAITS_S if sys.platform == "win32" else ():
        try:
            temporary.replace(path)
        except PermissionError:
            time.sleep(wait_s)
        else:
            return
    temporary.replace(path)


def _cause(error: Exception) -> str:
    text = (getattr(error, "strerror", None) or str(error)).rstrip(".")
    return text[:1].lower() + text[1:]
