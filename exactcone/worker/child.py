"""The worker's side: run the work, leave checkpoints, and hand over the result."""

from __future__ import annotations

import ctypes
import faulthandler
import gc
import math
import os
import pickle
import signal
import socket
import sys
import time
import traceback
import warnings
from collections.abc import Callable, Collection, Sequence
from contextlib import suppress
from typing import Any, NoReturn

from .. import budget
from ..budget import OutOfTime
from ..checker.confinement import end_with
from ..checker.precision import fork
from .channel import Channel, packed

# Work that is younger than this leaves no checkpoint at a plain tick, so small solves pay for one fork only.
_YOUNG = 0.05
# Checkpoints come at most this often, and take at most this share of the time.
_INTERVAL, _SHARE = 0.25, 0.02
# Lines of progress come at most this often, after the first few.
_PROGRESS_INTERVAL, _PROGRESS_BURST = 0.05, 200
_RECURSION_LIMIT = 20_000
_ALLOCATIONS_A_COLLECTION = 100_000
# M_TRIM_THRESHOLD and M_MMAP_THRESHOLD, in bytes.
_MALLOC_THRESHOLDS = {-1: 1 << 28, -3: 1 << 25}


class Child:
    """The `budget.Watch` of a worker."""

    def __init__(
        self, channel: Channel, deadline: float | None, heard: Collection[str], checkpoints: bool
    ) -> None:
        self.channel, self.deadline, self._heard = channel, deadline, heard
        self._due = time.monotonic() + _YOUNG if checkpoints else math.inf
        self._lines, self._last_line = 0, 0.0
        # Why the work must end, once it must.
        self._halt: str | None = None
        self._is_checkpoint = self._is_closing = False

    def tell(self, kind: str, line: str) -> None:
        if kind == "progress":
            self._lines += 1
            if self._lines > _PROGRESS_BURST and time.monotonic() < self._last_line + _PROGRESS_INTERVAL:
                return
            self._last_line = time.monotonic()
        if kind in self._heard and not self._is_checkpoint:
            self.channel.send(kind, line)
            self._await_reply()

    def pause(self, urgent: bool) -> None:
        now = time.monotonic()
        if self._halt is None and self.channel.is_ready():
            self._listen()
        if self.deadline is not None and now > self.deadline:
            self._halt = self._halt or budget.TIME_IS_UP
        if self._halt is None and self._due < (math.inf if urgent else now):
            self._leave_checkpoint()
            self._due = time.monotonic() + max(_INTERVAL, (time.monotonic() - now) / _SHARE)
        if self._halt is not None:
            if not self._is_closing:
                self._is_closing = True
                self.channel.send("closing")
            raise OutOfTime(self._halt)

    def _leave_checkpoint(self) -> None:
        # Nobody waits for a checkpoint.
        signal.signal(signal.SIGCHLD, signal.SIG_IGN)
        try:
            (theirs, own), (lifeline, held) = socket.socketpair(), os.pipe()
            pid = fork()
        except OSError:
            return
        if pid:
            self.channel.send("checkpoint", pid, files=(theirs.fileno(), held))
            own.close()
            os.close(lifeline)
        theirs.close()
        os.close(held)
        if not pid:
            self.channel.socket.close()
            self.channel, self._is_checkpoint, self._is_closing = Channel(own), True, True
            self._halt = os.read(lifeline, 4096).decode() or os._exit(0)
            end_with(lifeline)

    def hand(self, item: Any) -> None:
        """Give the caller an item, and wait until the next one is wanted."""
        self.channel.send("item", pickle.dumps(item))
        self._await_reply()

    def _await_reply(self) -> None:
        while not self._listen():
            pass

    def _listen(self) -> bool:
        """Whether the supervisor has replied. It may also order a halt."""
        if not self.channel.fill():
            os._exit(0)
        messages = list(self.channel.messages())
        self._halt = self._halt or next((body[0] for kind, *body in messages if kind == "halt"), None)
        return ("go",) in messages


def serve(
    work: Callable[[Child], Any], child: Child, shared: Sequence[Any], lifeline: int, last_words: int
) -> NoReturn:
    try:
        _settle(lifeline, last_words)
        budget.watch, known = child, set(sys.modules)
        with warnings.catch_warnings(record=True) as raised:
            warnings.simplefilter("always")
            kind, body = _outcome(work, child, shared)
        child.channel.send(kind, body, _portable(raised), [name for name in sys.modules if name not in known])
        # Checkpoints are this process's children, so it stays to bury them.
        while child.channel.fill():
            pass
    finally:
        os._exit(0)


def _settle(lifeline: int, last_words: int) -> None:
    # Collecting the caller's objects would copy all their pages.
    gc.freeze()
    # Points are long lists of numbers, in which the collector would look for cycles again and again.
    gc.set_threshold(_ALLOCATIONS_A_COLLECTION)
    _keep_freed_memory()
    signal.set_wakeup_fd(-1)
    # Ctrl-C reaches the whole group of processes, and the supervisor decides what comes of it.
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, signal.SIG_IGN)
    end_with(lifeline)
    faulthandler.disable()
    for stream in (1, 2):
        os.dup2(last_words, stream)
    sys.stdout = sys.stderr = open(2, "w", closefd=False)  # noqa: SIM115


def _keep_freed_memory() -> None:
    """glibc returns each large array to the kernel, which then has to clear the pages of the next one."""
    with suppress(AttributeError, OSError):
        for option, size in _MALLOC_THRESHOLDS.items():
            ctypes.CDLL(None).mallopt(option, size)


def _outcome(work: Callable[[Child], Any], child: Child, shared: Sequence[Any]) -> tuple[str, bytes]:
    try:
        result = work(child)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), _RECURSION_LIMIT))
        return "result", packed(result, shared)
    except MemoryError:
        return "stopped", pickle.dumps(budget.NO_MEMORY)
    except OutOfTime as stop:
        return "stopped", pickle.dumps(budget.stop_reason(stop))
    except BaseException as error:
        trace = "".join(traceback.format_exception(error))
        try:
            pickle.loads(body := pickle.dumps((error, trace)))
        except Exception:
            body = pickle.dumps((RuntimeError(repr(error)), trace))
        return "error", body


def _portable(raised: list[warnings.WarningMessage]) -> list[tuple[str, type[Warning]]]:
    """Our own warnings, once each. Those of libraries are about this process."""
    own = ((str(w.message), w.category) for w in raised if w.category.__module__.startswith("exactcone"))
    return list(dict.fromkeys(own))
