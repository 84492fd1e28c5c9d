"""The command line. Each command is a module here with `configure(parser)` and `run(options)`."""

import argparse
import signal
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import NoReturn

from .. import __version__
from ..budget import INTERRUPTED, Budget, OutOfTime, stop_reason
from ..errors import InputError
from ..worker import supervised
from .delivery import Output, deliver, gathered, say, show
from .output import BAD_INPUT, UNDECIDED, complain, printable, undecided
from .progress import progress_display
from .threads import use_one_thread

__all__ = ["main"]

COMMANDS = {
    "solve": "solve a problem and prove the answer",
    "verify": "check a certificate without the solver",
    "diagnose": "feasibility, interior points, attainment and gap, on both sides",
    "reduce": "find the minimal face and write the reduced problem",
    "inspect": "show the geometry of a problem's x and y",
    "purify": "replace x by a basic solution that is no worse (Algorithm 1)",
    "trace": "take pivots of the paper's method, with no rounding, and prove each",
    "conjecture": "check, search and count instances of the basic-solution conjecture",
    "generate": "write a pathological problem with a known answer",
    "convert": "rewrite a problem in another format, exactly",
    "theta": "the Lovász theta function of a graph",
    "maxcut": "the semidefinite bound on a graph's maximum cut",
    "sos": "sums of squares, and bounds on a polynomial where conditions hold",
    "report": "write a certificate's argument as Markdown or LaTeX",
    "export": "write a certificate as a Coq file that compiles on its own",
    "plot": "draw a feasible set with the simplex path, and the gap by pivot",
}


def _parser(words: list[str]) -> argparse.ArgumentParser:
    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            self.print_usage(sys.stderr)
            complain(message, argparse.Namespace(json="--json" in words))
            sys.exit(BAD_INPUT)

    parser = Parser(prog="exactcone", description="Exact cone-LPs with checkable proofs.")
    parser.add_argument("--version", action="version", version=f"exactcone {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary)
        # Importing only the chosen command keeps start-up short.
        if [name] == words[:1]:
            module = import_module(f"{__name__}.{name}")
            module.configure(command)
            command.set_defaults(run=module.run)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    sys.set_int_max_str_digits(0)
    use_one_thread()
    try:
        show(b"")
        with _termination_as_interrupt():
            return _run(words)
    except BrokenPipeError:
        return BAD_INPUT
    except OSError as error:
        say(f"exactcone: {printable(_explained(error))}\n")
        return BAD_INPUT
    except KeyboardInterrupt:
        say(f"exactcone: {INTERRUPTED}\n")
        return UNDECIDED


def _run(words: list[str]) -> int:
    started, encoding, options = time.monotonic(), sys.stdout.encoding or "utf-8", argparse.Namespace()

    def parse() -> int:
        try:
            _parser(words).parse_args(words, options)
        except SystemExit as end:
            return int(end.code or 0)
        return -1

    if (usage := gathered(parse, encoding)).code >= 0:
        sys.exit(deliver(usage, False))

    def work(budget: Budget) -> Output:
        options.budget = budget
        return gathered(lambda: _guarded(options), encoding)

    def nothing(reason: str) -> Output:
        return gathered(lambda: undecided(reason, options), encoding)

    limit = getattr(options, "time_limit", None)
    left = None if limit is None else max(0.0, limit - (time.monotonic() - started))
    with progress_display(getattr(options, "verbose", False)) as listener:
        lines = {"line": lambda line: show(f"{line}\n".encode(encoding, "backslashreplace"))}
        try:
            if getattr(options, "supervised", True):
                output = supervised(work, left, listener, instead=nothing, listeners=lines)
            else:
                output = work(Budget.of(left, listener))
        except (OutOfTime, KeyboardInterrupt) as stop:
            output = nothing(stop_reason(stop))
    return deliver(output, options.json)


def _guarded(options: argparse.Namespace) -> int:
    try:
        return options.run(options)
    except (InputError, OSError) as error:
        complain(_explained(error), options)
        return BAD_INPUT


def _explained(error: Exception) -> str:
    return (
        f"{error.filename}: {error.strerror}" if isinstance(error, OSError) and error.filename else str(error)
    )


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
