import errno
import os
import sys

import pytest

from solver_core import limits
from solver_core.errors import InputError
from solver_core.formats.encodings import decode
from solver_core.formats.files import check_writable, read_bytes, write_atomically

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX links, pipes and permissions")


@pytest.fixture
def old(tmp_path):
    path = tmp_path / "plan.json"
    path.write_bytes(b"old")
    return path


def test_a_write_replaces_the_file_and_leaves_nothing_else(old):
    write_atomically(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"new"]


@pytest.mark.parametrize("step", ["fsync", "replace"])
def test_a_failed_write_leaves_the_old_file_whole(old, monkeypatch, step):
    def fail(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, step, fail)
    with pytest.raises(InputError, match=r"plan\.json cannot be written: no space left on device\. Free some"):
        write_atomically(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        (".", "is a folder"),
        ("none/a", "there is no folder"),
        ("plan.json/a", "there is no folder"),
        ("a" * 300, "cannot"),
    ],
)
def test_an_impossible_output_is_explained(old, name, cause):
    with pytest.raises(InputError, match=cause):
        write_atomically(old.parent / name, b"new")


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("plan?.json", "cannot hold ?"),
        ("a:b.json", "cannot hold :"),
        ("Con.json", "a device"),
        ("plan.json.", "end in"),
    ],
)
def test_a_name_that_windows_refuses_is_refused_before_any_work(tmp_path, monkeypatch, name, cause):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(InputError) as refusal:
        check_writable(tmp_path / f"my {name}" if ":" in name else tmp_path / name)
    assert cause in str(refusal.value)


def test_a_name_that_the_disk_refuses_is_found_by_a_trial_that_leaves_nothing(old, monkeypatch):
    def as_on_a_memory_card(path, *arguments, real=os.open):
        if "#" in os.fspath(path):
            raise OSError(errno.EINVAL, "Invalid argument")
        return real(path, *arguments)

    monkeypatch.setattr(os, "open", as_on_a_memory_card)
    check_writable(old)
    with pytest.raises(InputError, match=r"#1\.json cannot be written: invalid argument\. Choose another name"):
        check_writable(old.with_name("#1.json"))
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"old"]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows lets a program keep others from a file")
def test_a_file_that_another_program_holds_is_refused_before_any_work(old):
    import _winapi

    held = _winapi.CreateFile(str(old), _winapi.GENERIC_READ, 1, 0, _winapi.OPEN_EXISTING, 0, 0)  # as Excel does
    with pytest.raises(InputError, match="Close any program that has it open"):
        check_writable(old)
    _winapi.CloseHandle(held)
    check_writable(old)


def test_on_windows_a_write_waits_a_moment_for_a_virus_scanner(old, monkeypatch):
    busy = [PermissionError(errno.EACCES, "Access is denied")] * 2

    def replace(*paths, real=os.replace):
        if busy:
            raise busy.pop()
        real(*paths)

    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(os, "replace", replace)
    write_atomically(old, b"new")
    assert [path.read_bytes() for path in old.parent.iterdir()] == [b"new"]


def test_a_read_only_file_is_not_replaced(old, monkeypatch):
    monkeypatch.setattr(os, "access", lambda path, _: path != old)  # an administrator may write anything
    with pytest.raises(InputError, match="it is read-only"):
        write_atomically(old, b"new")
    assert old.read_bytes() == b"old"


@posix_only
def test_a_link_and_permissions_survive_a_write(old):
    link = old.with_name("link.json")
    link.symlink_to(old)
    old.chmod(0o640)
    write_atomically(link, b"new")
    assert (link.is_symlink(), old.read_bytes(), old.stat().st_mode & 0o777) == (True, b"new", 0o640)


@posix_only
def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    pipe = tmp_path / "pipe"
    os.mkfifo(pipe)
    reader = os.open(pipe, os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(pipe, b"new")
    assert (os.read(reader, 9), pipe.is_fifo()) == (b"new", True)
    os.close(reader)


@pytest.mark.parametrize(
    ("name", "cause"),
    [(".", "is a folder"), ("none", "does not exist"), ("empty", "is empty"), ("plan.json", "larger")],
)
def test_an_impossible_input_is_explained(old, monkeypatch, name, cause):
    monkeypatch.setattr(limits, "MAX_FILE_BYTES", 2)
    old.with_name("empty").touch()
    with pytest.raises(InputError, match=cause):
        read_bytes(old.parent / name)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
def test_text_in_any_usual_encoding(encoding):
    text = "name;lat\nMühle;48°06’\nGröße „Süß“;1\nSão João;2"
    decoded = decode(text.encode(encoding), "f")
    assert (decoded.text, bool(decoded.notes)) == (text, encoding == "cp1252")


def test_a_stray_byte_does_not_spoil_the_rest():
    assert decode("Mühle ".encode() + "Süd".encode("cp1252"), "f").text == "Mühle Süd"


@pytest.mark.parametrize(
    ("text", "encoding"), [("Мост", "cp1251"), ("北门桥", "gbk"), ("タワー北", "cp932"), ("북문", "cp949")]
)
def test_another_code_page_is_refused_unless_declared(text, encoding):
    with pytest.raises(InputError, match="Save it as UTF-8"):
        decode(text.encode(encoding), "f")
    assert decode(text.encode(encoding), "f", declared=encoding).text == text
