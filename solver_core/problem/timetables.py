"""What hand-offs and services have in common: a fixed timetable that may not be flyable, and a limit on visits."""

from collections.abc import Callable, Iterable

from solver_core import limits
from solver_core.errors import InputError, NoPlanError
from solver_core.plan import Timing
from solver_core.problem.mission import Post

Spans = list[tuple[int, int]]


def refuse_too_many(counts: Iterable[tuple[Post, int]], what: str) -> None:
    listed = list(counts)
    if (total := sum(count for _, count in listed)) > limits.MAX_VISITS:
        post, most = max(listed, key=lambda pair: pair[1])
        raise InputError(
            f"The mission implies {total:,} {what}, and the limit is {limits.MAX_VISITS:,}. {post.site} takes the "
            f"most, {most:,}. Shorten the horizon, or move sites that are at the edge of range closer to the base."
        )


def unflyable(post: Post, why: str) -> NoPlanError:
    return NoPlanError(f"No fleet can fly the fixed timetable: {why}. Use free timing.", sites=(post.site,))


def if_flyable(timing: Timing, fixed_spans: Callable[[], list[Spans]]) -> list[Spans] | None:
    """Free timing only borrows the fixed timetable as one more candidate, and can do without."""
    try:
        return fixed_spans()
    except (InputError, NoPlanError):
        if timing == "fixed":
            raise
        return None
