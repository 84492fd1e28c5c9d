"""From one side of a cone-LP to a model, for the formats that hold only decimals."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import replace

from ..cones import PSD, Cone, Free, Lorentz, Nonneg, Product, Zero
from ..errors import InputError
from ..fields import ONE, ZERO, Scalar
from ..fields.decimals import format_decimal, quoted
from ..fields.text import format_number
from ..linalg import SparseVector
from ..problem import Side, Statement, Variable
from .json_reader import oriented
from .json_writer import require_named_cones
from .model import Domain, Kind, Model, Terms, default_names, spans

_DOMAINS: dict[type[Cone], tuple[Kind, Scalar | None, Scalar | None]] = {
    Nonneg: (Kind.INTERVAL, ZERO, None),
    Free: (Kind.INTERVAL, None, None),
    Zero: (Kind.INTERVAL, ZERO, ZERO),
    Lorentz: (Kind.LORENTZ, None, None),
    PSD: (Kind.PSD, None, None),
}


def domain_of(cone: Cone) -> Domain:
    kind, lower, upper = _DOMAINS[type(cone)]
    return Domain(kind, cone.size, lower, upper)


def require_decimals(statement: Statement, target: str) -> None:
    """Refuse a number that is no finite decimal, by its place in the JSON problem file."""
    lp = oriented(statement.lp, statement.side, statement.maximise)
    require_named_cones(lp.cone)

    for i, point in enumerate((lp.cost, *lp.rows), -1):
        for k, a in point:
            if format_decimal(a) is None:
                raise _refusal(("c" if i < 0 else f"A[{i}]") + _place(lp.cone, k), a, target)
    for i, a in enumerate((*lp.b, statement.offset)):
        if format_decimal(a) is None:
            raise _refusal(f"b[{i}]" if i < lp.m else "offset", a, target)


def require_decimal_model(model: Model, target: str) -> None:
    """The same for a model that was snapped, by the names of its rows and columns."""
    parts = [("the objective", [*model.objective.values(), model.offset])]
    parts += [(model.row_names[i], list(row.values())) for i, row in model.rows.items()]
    parts += [(model.row_names[i], [a]) for i, a in model.constants.items()]
    for names, domains in ((model.column_names, model.columns), (model.row_names, model.constraints)):
        parts += [(names[span[0]], [d.lower or ZERO, d.upper or ZERO]) for d, span in spans(domains) if span]
    for place, numbers in parts:
        for a in numbers:
            if format_decimal(a) is None:
                raise _refusal(place, a, target)


def _refusal(place: str, number: Scalar, target: str) -> InputError:
    return InputError(
        f"{place}: {quoted(format_number(number))} is not a finite decimal, so {target} cannot hold it "
        "exactly; JSON can"
    )


def _place(cone: Product, k: int) -> str:
    block = bisect_right(cone.offsets, k) - 1
    domain, k = domain_of(cone.factors[block]), k - cone.offsets[block]
    indices = list(domain.entries())[k] if domain.kind is Kind.PSD else (k,)
    return "".join(f"[{n}]" for n in (block, *indices))


def general_form(statement: Statement) -> Model:
    lp, sign = statement.lp, -ONE if statement.maximise else ONE
    model = Model(offset=statement.offset, maximise=statement.maximise)
    domains = [domain_of(cone) for cone in lp.cone_of(statement.side).factors if cone.size]
    if statement.side is Side.PRIMAL:

        def weighted(point: SparseVector, factor: Scalar = ONE) -> Terms:
            return {k: factor * lp.cone.weights[k] * a for k, a in point}

        model.columns, model.objective = domains, weighted(lp.cost, sign)
        model.constraints = [domain_of(Zero(lp.m))] if lp.m else []
        model.rows.update(enumerate(map(weighted, lp.rows)))
        model.constants = {i: -a for i, a in enumerate(lp.b) if a}
    else:
        # Every format needs a variable, so an idle one stands in where there is none.
        model.columns, model.constraints = [domain_of(Free(lp.m or 1))], domains
        model.objective = {j: -sign * a for j, a in enumerate(lp.b) if a}
        model.constants = dict(lp.cost)
        for j, row in enumerate(lp.rows):
            for k, a in row:
                model.rows[k][j] = -a
    model.column_names = _spare_names(model.columns, "x", statement.variables)
    model.row_names = _spare_names(model.constraints, "c", statement.multipliers)
    for i, multiplier in _by_coordinate(statement.multipliers).items():
        model.row_names[i] = multiplier.name
    _restore_variables(model, statement.variables)
    return model


def _spare_names(domains: list[Domain], letter: str, variables: tuple[Variable, ...]) -> list[str]:
    """Default names that leave the author's alone."""
    taken = {variable.name for variable in variables}
    return [f"_{name}" if name in taken else name for name in default_names(domains, letter)]


def _by_coordinate(variables: tuple[Variable, ...]) -> dict[int, Variable]:
    """The variables that are a coordinate, up to sign and a decimal shift."""
    return {
        variable.terms[0][0]: variable
        for variable in reversed(variables)
        if len(variable.terms) == 1 and abs(variable.terms[0][1]) == 1 and format_decimal(variable.constant)
    }


def _restore_variables(model: Model, variables: tuple[Variable, ...]) -> None:
    """Put the author's variables in the place of the coordinates that they shift or reflect."""
    named = _by_coordinate(variables)
    moved: dict[int, Variable] = {}

    def restored(domain: Domain, span: range) -> Iterator[Domain]:
        for j in span:
            variable, own = named.get(j), replace(domain, size=1)
            if variable and variable.terms[0][1] == 1 and not variable.constant:
                model.column_names[j] = variable.name
            elif variable and domain.lower is not None:
                model.column_names[j], moved[j] = variable.name, variable
                ends = (variable.constant, None) if variable.terms[0][1] == 1 else (None, variable.constant)
                own = Domain(Kind.INTERVAL, 1, *ends)
            if domain.kind is Kind.INTERVAL:
                yield own
        if domain.kind is not Kind.INTERVAL:
            yield domain

    def substitute(terms: Terms) -> Scalar:
        shift = ZERO
        for j in moved.keys() & terms.keys():
            terms[j] *= moved[j].terms[0][1]
            shift -= terms[j] * moved[j].constant
        return shift

    if named:
        model.columns = [part for domain, span in spans(model.columns) for part in restored(domain, span)]
        model.offset += substitute(model.objective)
        for i, terms in model.rows.items():
            model.constants[i] = model.constants.get(i, ZERO) + substitute(terms)
    for variable in variables:
        if not variable.terms and format_decimal(variable.constant):
            model.columns.append(Domain(Kind.INTERVAL, 1, variable.constant, variable.constant))
            model.column_names.append(variable.name)
