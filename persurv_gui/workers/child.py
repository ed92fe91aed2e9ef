"""A child process and the pipe to it."""

import multiprocessing
from collections.abc import Callable
from typing import Any


def serve_solver(connection: Any) -> None:
    """The far end of a solver's pipe."""
    # Imported here so that only the child loads the solvers.
    from persurv_gui.workers.worker import serve

    serve(connection)


class Child:
    """A process that runs `serve` on the far end of `connection`. Raises OSError if it cannot be started."""

    def __init__(self, serve: Callable[[Any], None], name: str) -> None:
        # "spawn" is the one method that is safe beside Qt, and the same on every system and in a frozen app.
        context = multiprocessing.get_context("spawn")
        self.connection, far_end = context.Pipe()
        self.process = context.Process(target=serve, args=(far_end,), name=name, daemon=True)
        with far_end:
            self.process.start()

    def has_news(self) -> bool:
        """Whether a message is waiting. Raises EOFError or OSError once the process is dead and all of it is read.

        The pipe alone cannot tell. On Windows we hold its far end until the child takes it, which one that dies
        while starting never does.
        """
        is_alive = self.process.is_alive()  # asked first, or its last message could come in between
        if self.connection.poll():
            return True
        if not is_alive:
            raise EOFError(f"{self.process.name} ended with {self.process.exitcode}")
        return False

    def end(self, wait_s: float) -> None:
        """If the process takes longer than `wait_s` to go, multiprocessing reaps it later."""
        self.connection.close()
        self.process.kill()
        self.process.join(wait_s)
