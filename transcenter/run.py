"""What one piece of work carries along: its solver, its clock, and where progress goes."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import TypeAlias

from transcenter._util.words import number
from transcenter.errors import UnsolvedError

# Gets a few words and the share done (None if unknown), often: the host decides when to draw.
ProgressCallback: TypeAlias = Callable[[str, float | None], None]

# Writing takes about this many times as long as reading.
_WRITING_PER_READING = 3.0
# The largest shares of a time limit that go to writing, and to reading and writing together.
_MAX_WRITING, _MAX_RESERVED = 0.2, 0.75


def no_progress(text: str, share: float | None) -> None:
    """The callback for callers that show nothing."""


class OutOfTimeError(UnsolvedError):
    """The time limit or a stop came before any plan."""


@dataclass(eq=False)
class _HostTask:
    """A command or a button, from reading to writing. All times are on the monotonic clock."""

    started: float = field(default_factory=time.monotonic)
    # Known once its first run begins.
    deadline: float | None = None
    stopped: float = math.inf

    def stop(self) -> None:
        self.stopped = min(self.stopped, time.monotonic())


# Shared by all threads, as a task's solves may be spread over several.
_tasks: list[_HostTask] = []


@contextmanager
def stoppable() -> Iterator[Callable[[], None]]:
    """Gives a function, safe in any thread or signal handler, after which every run's time is up.

    The first run inside also counts the time since entering, and keeps some back for writing.
    """
    task = _HostTask()
    _tasks.append(task)
    try:
        yield task.stop
    finally:
        _tasks.remove(task)


def _since_stop() -> float:
    return time.monotonic() - min((task.stopped for task in _tasks[:]), default=math.inf)


def is_stopped() -> bool:
    return _since_stop() >= 0


def has_begun_solving() -> bool:
    """Until then a stop has nothing to save."""
    return any(task.deadline is not None for task in _tasks[:])


def why_cut_short() -> str:
    """The start of a sentence that goes on with "before"."""
    return "The work was stopped" if is_stopped() else "The time ran out"


@dataclass
class Run:
    solver: str = "auto"
    time_limit: float = 300.0
    progress: ProgressCallback = no_progress
    started: float = field(default_factory=time.monotonic)
    problems_solved: int = 0
    solvers_used: list[str] = field(default_factory=list)
    # Seconds of the limit that belong to reading and writing.
    reserved: float = 0.0
    # Seconds for which it goes on after a stop.
    grace: float = 0.0
    # Whether the searches minimise cost less revenue, so that their progress is shown as profit.
    seeks_profit: bool = False
    # Whether it is work beside the search, which does not begin a task's solving.
    is_aside: bool = False

    def __post_init__(self) -> None:
        for task in _tasks[-1:]:
            if task.deadline is None and not self.is_aside:
                task.deadline = task.started + self.time_limit
                reading = max(self.started - task.started, 0.0)
                writing = min(_WRITING_PER_READING * reading, _MAX_WRITING * self.time_limit)
                self.reserved = min(reading + writing, _MAX_RESERVED * self.time_limit)

    @classmethod
    def aside(cls, seconds: float = math.inf) -> "Run":
        """For a small program that a result cannot do without. It goes on after a stop."""
        return cls("highs", seconds, grace=math.inf, is_aside=True)

    @classmethod
    def for_reporting(cls) -> "Run":
        """For figures that can be left out: what is left of a host's task, and a moment more."""
        deadlines = [task.deadline for task in _tasks[:] if task.deadline is not None]
        left = min(deadlines, default=math.inf) - time.monotonic()
        return cls(time_limit=max(left, 0.5), grace=1.0)

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self.started

    @property
    def remaining(self) -> float:
        """Negative by as long as the time has been up."""
        return min(self.time_limit - self.reserved - self.elapsed, self.grace - _since_stop())

    def record(self, solver: str) -> None:
        """Count one problem handed to `solver`, so that the result can name what ran."""
        self.problems_solved += 1
        if solver not in self.solvers_used:
            self.solvers_used.append(solver)

    def out_of_time(self) -> OutOfTimeError:
        if is_stopped():
            return OutOfTimeError("The work was stopped before a plan was found.")
        return OutOfTimeError(
            f"No plan was found within the time limit of {number(self.time_limit)} s; "
            "raise the Time limit setting."
        )
