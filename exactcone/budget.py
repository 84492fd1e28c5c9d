"""How long a computation may run, and where it reports progress."""

import math
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Protocol

from .errors import InputError

TIME_IS_UP, INTERRUPTED, NO_MEMORY = "the time limit was reached", "interrupted", "memory ran out"


class OutOfTime(Exception):
    """The work must end. The message is the reason, if that is not the time limit."""


def stop_reason(stop: OutOfTime | KeyboardInterrupt) -> str:
    """Why the work ended early, in words for the user."""
    return (str(stop) or TIME_IS_UP) if isinstance(stop, OutOfTime) else INTERRUPTED


class Watch(Protocol):
    """The link from a worker process to its supervisor."""

    def tell(self, kind: str, line: str) -> None:
        """Send a line to the supervisor's listener of that kind."""

    def pause(self, urgent: bool) -> None:
        """Leave a checkpoint if one is due, and raise OutOfTime if the work must end."""


# Set in a worker, for all of its life.
watch: Watch | None = None


@dataclass(frozen=True)
class Budget:
    deadline: float | None = None
    listener: Callable[[str], None] | None = None
    watch: Watch | None = None
    # What OutOfTime says past the deadline.
    reason: str = TIME_IS_UP

    @staticmethod
    def of(seconds: float | None, listener: Callable[[str], None] | None = None) -> "Budget":
        """In a worker, the supervisor's limit applies as well, and its listener replaces this one."""
        if seconds is not None and not (isinstance(seconds, Real) and seconds >= 0):
            raise InputError(f"the time limit must be a number of seconds, not {seconds!r}")
        deadline = None if seconds in (None, math.inf) else time.monotonic() + float(seconds or 0)
        return Budget(deadline, None if watch else listener, watch)

    def tick(self, progress: str | None = None) -> None:
        """Call between steps: reports progress, and raises OutOfTime if the work must end."""
        if progress:
            self._tell("progress", progress)
        self._pause(urgent=False)

    def secure(self) -> None:
        """A tick after something has been found, so that it survives whatever comes next."""
        self._pause(urgent=True)

    def note(self, line: str) -> None:
        """Progress that must not be skipped."""
        self._tell("note", line)

    def _tell(self, kind: str, line: str) -> None:
        if self.watch:
            self.watch.tell(kind, line)
        elif self.listener:
            self.listener(line)

    def _pause(self, urgent: bool) -> None:
        if self.watch:
            self.watch.pause(urgent)
        if self.deadline is not None and time.monotonic() > self.deadline:
            raise OutOfTime(self.reason)

    def share(self, parts: float) -> "Budget":
        """A budget for one of this many parts of the time that is left."""
        now = time.monotonic()
        return self if self.deadline is None else replace(self, deadline=now + (self.deadline - now) / parts)

    def within(self, seconds: float) -> "Budget":
        """A budget that ends after so many seconds, or with this one."""
        end = time.monotonic() + seconds
        return replace(self, deadline=end if self.deadline is None else min(end, self.deadline))


UNLIMITED = Budget()
