"""From a problem to the text of a file that states the same problem."""

from dataclasses import replace

from ..errors import InputError
from ..problem import Side, Statement
from . import cbf_writer, json_writer, mps_writer, sdpa_writer
from .general_form import general_form, require_decimal_model, require_decimals
from .reading import Source
from .standard_form import standard_form

LABELS = {"json": "JSON", "sdpa": "SDPA", "sdpa-dense": "dense SDPA", "mps": "MPS", "cbf": "CBF"}


def negated(source: Source) -> Source:
    """The same solutions, with the other sense and the value negated."""
    problem = source.problem
    if isinstance(problem, Statement):
        multipliers = tuple(
            replace(v, terms=tuple((k, -a) for k, a in v.terms), constant=-v.constant)
            for v in problem.multipliers
        )
        problem = replace(
            problem, maximise=not problem.maximise, offset=-problem.offset, multipliers=multipliers
        )
        return replace(source, problem=problem)
    return replace(source, problem=problem.negated())


def render(source: Source, format: str) -> tuple[str, list[str]]:
    """The text, and notes on what beside the problem the format could not keep."""
    if format not in LABELS:
        raise InputError("SeDuMi's .mat files are read, but not written; JSON, SDPA, MPS and CBF are")
    if format == "json":
        return json_writer.write(source.statement()), []
    problem, label, notes = source.problem, LABELS[format], []
    named = source.format == "mps"
    if source.snap and not isinstance(problem, Statement):
        require_decimal_model(problem, label)
    if isinstance(problem, Statement):
        require_decimals(problem, label)
        named |= source.format == "json" and bool(problem.variables or problem.multipliers)
        if points := [key for key in "xyfg" if getattr(problem, key) is not None]:
            notes.append(f"{label} holds no points, so {', '.join(points)} could not be kept.")
    if named and format != "mps":
        notes.append(f"{label} holds no names, so variables and constraints are numbered.")
    dense = format == "sdpa-dense"
    if format.startswith("sdpa") and isinstance(problem, Statement) and problem.side is Side.DUAL:
        return sdpa_writer.write(problem, dense), notes
    model = general_form(problem) if isinstance(problem, Statement) else problem
    if format == "cbf":
        return cbf_writer.write(model), notes
    if format == "mps":
        text, changed = mps_writer.write(model)
        return text, notes + [f"MPS could not hold {changed} of the names, so they were changed."] * bool(
            changed
        )
    return sdpa_writer.write(standard_form(model, Side.DUAL), dense), notes
