"""Rebuild every certificate in this folder, and the argument beside it: `python -m proofs.regenerate`."""

import argparse
from dataclasses import replace
from pathlib import Path

import exactcone
from exactcone import Problem, models
from exactcone.api import simplex
from exactcone.coq import export
from exactcone.fields.symbolic import to_scalar
from exactcone.formats.files import write_atomically
from exactcone.problem import Side
from exactcone.reduction.attainment import level_set
from exactcone.reports import report

from .conjecture import regenerate as conjecture

HERE = Path(__file__).parent


def cycle(n):
    return [(v, (v + 1) % n) for v in range(n)]


def entries(n, *places):
    """The symmetric matrix with a one at each of these places, counted from 1."""
    return [[int((i, j) in places or (j, i) in places) for j in range(1, n + 1)] for i in range(1, n + 1)]


def sdp(n, cost, *constraints):
    """Each constraint is a right-hand side and then the places of its matrix."""
    rows = [entries(n, *places) for _, *places in constraints]
    return Problem([("psd", n)], entries(n, *cost), rows, [right for right, *_ in constraints])


def optimal_set(problem, side, value):
    """The problem whose feasible points are those of one side that have this value."""
    lp = level_set(problem.statement.lp, side, to_scalar(value))
    return Problem._of(replace(problem.statement, lp=lp, side=side, maximise=side is Side.DUAL))


def optima():
    yield "theta_c5", models.theta(cycle(5)).solve(exact=True)
    yield "theta_c7", models.theta(cycle(7)).solve(exact=True)
    yield "maxcut_c5", models.maxcut(cycle(5)).solve(exact=True)
    generic = exactcone.read(HERE.parent / "examples" / "random_n4_m4_s2.json")
    yield "degree_30", exactcone.solve(generic, exact=True)


def pathologies():
    yield "weakly_infeasible", exactcone.solve(sdp(2, [], (0, (1, 1)), (2, (1, 2))))
    yield "unbounded_without_ray", exactcone.solve(sdp(2, [(1, 2)], (1, (1, 1))))
    yield "unattained", exactcone.solve(sdp(2, [(1, 1)], (2, (1, 2))))
    yield "duality_gap", exactcone.diagnose(sdp(3, [(2, 2)], (0, (1, 1)), (1, (2, 2), (1, 3))))
    # The cones say that the first coordinate is at least sqrt(2), and at most that.
    pinched = Problem(
        [("lorentz", 3), ("lorentz", 3)],
        c=[[0, 0, 0], [0, 0, 0]],
        A=[
            [[0, 1, 0], [0, 0, 0]],
            [[0, 0, 1], [0, 0, 0]],
            [[0, 0, 0], [1, 0, 0]],
            [[-1, 0, 0], [0, 1, 0]],
            [[-1, 0, 0], [0, 0, 1]],
        ],
        b=[1, 1, 2, 0, 0],
    )
    yield "irrational_face", exactcone.minimal_face(pinched)
    loose = sdp(3, [(3, 3)], (1, (1, 1)), (0, (2, 2), (1, 3)), (0, (3, 3), (1, 2)))
    yield "not_strictly_complementary", exactcone.solve(loose)
    for side in Side:
        yield f"not_strictly_complementary_{side.value}", exactcone.minimal_face(optimal_set(loose, side, 0))


def jamming():
    run = simplex.trace(exactcone.read(HERE / "jamming" / "smallest.json"), steps=40, rule="eigenvector")
    list(run)
    yield "jammed_run", run


def export_all(folder):
    folder.mkdir(parents=True, exist_ok=True)
    for path in sorted(HERE.glob("*/*.cert.json")):
        name = path.name.removesuffix(".cert.json")
        try:
            export(path).save(folder / f"{name.capitalize()}.v")
        except exactcone.InputError as refusal:
            print(f"{name}: {refusal}")


def rebuild():
    conjecture.main()
    export(HERE / "conjecture" / "smallest.cert.json").save(HERE / "conjecture" / "Smallest.v")
    for folder, proofs in (("optima", optima()), ("pathologies", pathologies()), ("jamming", jamming())):
        (HERE / folder).mkdir(exist_ok=True)
        for name, result in proofs:
            result.save(HERE / folder / f"{name}.cert.json")
            write_atomically(HERE / folder / f"{name}.md", report(result.certificate, "markdown"))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--coq", type=Path, metavar="FOLDER", help="instead, export the certificates there")
    folder = parser.parse_args().coq
    export_all(folder) if folder else rebuild()


if __name__ == "__main__":
    main()
