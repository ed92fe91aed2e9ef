import multiprocessing

import pytest

from persurv_gui.workers.child import Child, serve_solver


def test_a_process_that_dies_while_starting_is_noticed_although_its_pipe_stays_open(monkeypatch):
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe()
    # Windows keeps the far end in our own process until the child takes it. This does so on any system.
    monkeypatch.setattr(context, "Pipe", lambda real=context.Pipe: (ours, real()[1]))
    child = Child(serve_solver, "test")
    child.process.kill()
    child.process.join()
    theirs.send("last words")
    assert (child.has_news(), child.connection.recv()) == (True, "last words")
    with pytest.raises(EOFError):
        child.has_news()
    child.end(1)
    theirs.close()
