"""Printing that survives a closed pipe, a missing console and a code page that cannot spell a name."""

import errno
import os
import sys
from contextlib import suppress
from typing import TextIO

from solver_core.errors import InputError

# Windows reports a closed pipe as an invalid argument.
_READER_GONE = (errno.EPIPE, errno.EINVAL)


def show(result: str | bytes) -> None:
    """A line or more of text, or a file's exact bytes, to standard output."""
    try:
        _write(sys.stdout, result if isinstance(result, bytes) else f"{result}\n")
    except OSError as error:
        if error.errno not in _READER_GONE:
            raise InputError(f"Standard output cannot be written: {error.strerror}. Send it elsewhere.") from None


def say(message: str, end: str = "\n") -> None:
    """A message to standard error. If that fails there is nowhere left to say so."""
    with suppress(OSError):
        _write(sys.stderr, message + end)


def warn(*warnings: str) -> None:
    for warning in warnings:
        say(f"Warning: {warning}")


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def _write(stream: TextIO | None, content: str | bytes) -> None:
    if stream is None:
        return
    try:
        if isinstance(content, bytes) and hasattr(stream, "buffer"):
            stream.buffer.write(content)
        else:
            text, encoding = content if isinstance(content, str) else content.decode(), stream.encoding or "utf-8"
            stream.write(text.encode(encoding, "replace").decode(encoding))
        stream.flush()
    except OSError:
        # Python flushes once more as it exits, and would print this same error.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
