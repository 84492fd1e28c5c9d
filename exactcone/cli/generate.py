"""`exactcone generate`."""

import argparse

from ..formats import FORMATS, write
from ..pathological import KINDS, generate
from ..results.summary import labelled
from .output import PROVED, add_json_flag, emit
from .paths import require_json_alone
from .solving import add_format_flag


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("--n", type=int, required=True, help="the order of the matrix")
    parser.add_argument("--m", type=int, help="the number of constraints (random)")
    parser.add_argument("--depth", type=int, help="the length of the planted chain of reductions (random)")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", required=True, metavar="FILE")
    add_format_flag(parser, FORMATS)
    add_json_flag(parser)


def run(options: argparse.Namespace) -> int:
    require_json_alone(options, options.out)
    planted = generate(options.kind, options.n, options.m, seed=options.seed, depth=options.depth)
    write(planted.problem.statement, options.out, options.format)
    sides = {"": (planted.status, planted.value), "dual_": (planted.dual_status, planted.dual_value)}
    record: dict[str, str | None] = {}
    lines = [labelled("Saved", options.out)]
    for (prefix, (status, value)), label in zip(sides.items(), ("Planted", "Its dual")):
        record |= {f"{prefix}status": status, f"{prefix}value": None if value is None else str(value)}
        lines.append(labelled(label, status if value is None else f"{status}, with value {value}"))
    emit(options, record, lines)
    return PROVED
