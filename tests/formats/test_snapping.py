import json
import math

import numpy as np
import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

import exactcone
from exactcone import InputError, Problem, Rejected
from exactcone.cli import main
from exactcone.fields import sqrt
from exactcone.fields.symbolic import to_scalar
from exactcone.problem.snapping import TOLERANCE, snap_numbers
from exactcone.reports import report

# Feasible as it was meant: 3 x >= 1 with x at most a third.
THIRD = """\
NAME
ROWS
 N COST
 G LOW
COLUMNS
 X COST 0.30000000000000004 LOW 3
RHS
 RHS LOW 1
BOUNDS
 UP BND X 0.3333333333333333
ENDATA
"""


def snapped(row, tolerance=TOLERANCE):
    numbers = list(map(to_scalar, row))
    return snap_numbers(lambda change: change(numbers), tolerance)


@settings(derandomize=True, deadline=None)
@given(
    st.integers(-30, 30),
    st.integers(-9, 9),
    st.sampled_from([2, 3, 5, 7]),
    st.integers(1, 12),
    st.integers(-4, 4),
)
def test_fractions_and_surds_are_found_through_noise(p, q, d, r, ulps):
    exact = (p + q * sqrt(fmpq(d))) / r
    double = float(exact) * (1 + ulps * 2.0**-52)
    assert snapped([double])[0] == snapped([repr(double)])[0] == [exact]


@pytest.mark.parametrize(
    ("row", "expected", "tolerance"),
    [
        ([6.661338147750939e-16, 29, "2.999999999999991"], [0, 29, 3], TOLERANCE),
        (["6.7e-16", 1], [0, 1], TOLERANCE),
        ([0.1234 * 0.5678, 1.6e-19 * 3.1, 1e15], ["0.07006652", "4.96e-19", 10**15], TOLERANCE),
        (
            [1 / 3**7, 1 / 7**4, 1234567 / (2 * 3**7 * 7**4)],
            ["1/3^7", "1/7^4", "1234567/(2*3^7*7^4)"],
            TOLERANCE,
        ),
        (["0.333333", "-0.707107", "0.25"], ["1/3", "-sqrt(2)/2", "1/4"], 1e-6),
        (
            [2**0.5, 3**0.5, math.cos(math.pi / 12), (123 + 56 * 3**0.5) / 289],
            ["sqrt(2)", "sqrt(3)", "(sqrt(2) + sqrt(6))/4", "(123 + 56*sqrt(3))/289"],
            TOLERANCE,
        ),
    ],
)
def test_what_is_snapped(row, expected, tolerance):
    assert snapped(row, tolerance)[0] == list(map(to_scalar, expected))


@pytest.mark.parametrize(
    "row",
    [
        ["0.333333", "1.0001", "1e-20", 10**9, 10**17 + 1, "100000000000000001/300000000000000000"],
        [math.pi * 1e-20, math.e * 1e-20],
        [math.exp(-k) for k in range(60)],
        [math.sqrt(p) for p in (2, 3, 5, 7, 11)],
        ["1e-400", "1.5e400"],
        [math.exp(-14), 10**9],
    ],
    ids=["short", "a small row", "a gradual fall", "too large a field", "beyond doubles", "beside a big M"],
)
def test_what_is_left_alone(row):
    assert snapped(row)[1].changed == 0


def test_random_numbers_are_not_snapped():
    rng = np.random.default_rng(0)
    for size in [1] * 200 + [30] * 10 + [1000]:
        row = rng.normal(size=size) * 10.0 ** rng.integers(-9, 6)
        record = snapped(row)[1]
        assert (record.changed, record.left) == (0, size)


def test_the_tolerance_bounds_the_change():
    row = [1 / 3 + 1e-10, 1]
    assert not snapped(row)[1].changed
    assert snapped(row, 1e-9)[1].largest_change == pytest.approx(1e-10, rel=1e-5)


def test_a_right_hand_side_has_the_scale_of_its_row():
    problem = Problem([("nonneg", 2)], c=[1, 1], A=[[1, 0], [0, "1e-20"]], b=[1, math.pi * 1e-20])
    assert problem.snap() == problem


@pytest.mark.parametrize("dust", [0.1 + 0.2 - 0.3, math.cos(math.pi / 2)])
def test_a_whole_row_or_right_hand_side_of_dust_becomes_zero(dust):
    def problem(a, b):
        return Problem([("nonneg", 2)], c=[1, 1], A=[[a, 0], [1, 1]], b=[0, b])

    assert problem(dust, 1).snap() == problem(0, 1) and problem(1, dust).snap() == problem(1, 0)
    result = exactcone.solve(problem(dust, 1), snap=True)
    assert result.snapped["zeroed"] == 1 and "1 became 0" in str(result)


@pytest.mark.parametrize("power", [35, 45, 50, 54, 70])
def test_small_units_are_no_residue(power):
    unit = 2.0**-power
    problem = Problem([("nonneg", 2)], c=[3 * unit, 5 * unit], A=[[unit, 2 * unit]], b=[unit])
    assert problem.snap() == problem


@pytest.mark.parametrize("tolerance", [0, -1e-9, 1, math.nan, "much"])
def test_bad_tolerances(tolerance):
    with pytest.raises(InputError, match="tolerance for snapping"):
        Problem([("nonneg", 1)], c=[1], A=[], b=[]).snap(tolerance)


@pytest.fixture
def third(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.mps").write_text(THIRD)


def test_the_certificate_is_about_the_snapped_problem_and_says_so(third, capsys):
    assert main(["solve", "p.mps", "--snap", "--certificate", "c.json", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    assert (answer["lower"], answer["variables"], answer["snapped"]["changed"]) == ("1/10", {"X": "1/3"}, 2)
    assert main(["verify", "c.json"]) == 0 and "That is not checked" in capsys.readouterr().out
    assert "That was not checked" in report("c.json")
    assert main(["verify", "c.json", "--problem", "p.mps"]) == 1 and "--snap" in capsys.readouterr().err
    assert main(["verify", "c.json", "--problem", "p.mps", "--snap"]) == 0
    assert "after snapping: 2 numbers changed, by at most 4e-17" in capsys.readouterr().out
    assert main(["verify", "c.json", "--snap"]) == 2


def test_python_snaps_as_the_command_does_and_trusts_no_note(third):
    problem = exactcone.read("p.mps")
    assert problem.snap() == exactcone.read("p.mps", snap=True) == problem.dual().snap().dual()
    result = exactcone.solve(problem, snap=True)
    assert "about the snapped problem" in str(result)
    for note in ({"changed": 0, "tolerance": 0.01}, "\x1b[2J", [1], None):
        result.certificate["problem"]["snapped"] = note
        assert exactcone.verify(result, problem, snap=True)["snapped"] == result.snapped
        with pytest.raises(Rejected, match="another problem"):
            exactcone.verify(result, problem)


def test_converting(third, capsys):
    assert main(["convert", "p.mps", "q.json", "--snap-tolerance", "1e-9"]) == 0
    assert "2 numbers changed" in capsys.readouterr().out
    assert exactcone.read("q.json") == exactcone.read("p.mps", snap=True)
    assert main(["convert", "p.mps", "q.mps", "--snap", "--negate"]) == 2
    assert "X: '1/3' is not a finite decimal" in capsys.readouterr().err
