import gzip
import io
import json
import random

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat
from sympy import Rational, sqrt

import exactcone
from exactcone import InputError
from exactcone.cli import main

# x = (free u; v >= 0; Lorentz; rotated; a 2 by 2 matrix). The five parts have the values
# -3, 2, 5, 2 sqrt(2) and sqrt(3).
K = {"f": 1, "l": 1, "q": 3, "r": 3, "s": 2}
UNIT = np.eye(12)
A = np.array([UNIT[0], UNIT[1], UNIT[3], UNIT[4], UNIT[7], 2 * UNIT[9]])
B = np.array([[-3.0], [2], [3], [4], [2], [1]])
C = np.array([[1.0], [1], [1], [0], [0], [1], [1], [0], [1], [0], [0], [3]])
VALUE = 4 + 2 * sqrt(2) + sqrt(3)
STANDARD = {"A": A, "b": B, "c": C, "K": K}


def content(compressed=False, **changes):
    stream = io.BytesIO()
    variables = {name: value for name, value in (STANDARD | changes).items() if value is not None}
    savemat(stream, variables, do_compression=compressed)
    return stream.getvalue()


@pytest.fixture
def read(tmp_path):
    def from_bytes(data, name="p.mat"):
        (tmp_path / name).write_bytes(data)
        return exactcone.read(tmp_path / name)

    return from_bytes


def test_every_cone(read):
    result = exactcone.solve(read(content()), exact=True)
    assert (result.value - VALUE).equals(0)
    assert (result.variables["x0"], result.variables["X0[1,0]"]) == (-3, Rational(1, 2))


@pytest.mark.parametrize(
    "changes",
    [
        {"A": sparse.csc_matrix(A), "compressed": True},
        {"A": None, "At": sparse.csc_matrix(A.T)},
        {"A": A.T},
        {"At": A.T},
        {"A": A.astype(np.uint8), "b": B.T.astype(np.int16), "c": sparse.csc_matrix(C.T)},
        {"A": A.astype(complex), "c": None, "C": C, "notes": "text", "cells": np.array([1, "a"], object)},
        {"A": np.vstack([A[:5], 5 * UNIT[10] - 3 * UNIT[9]])},
        {"K": K | {"q": [0, 3], "s": np.array([[2.0], [0]]), "scomplex": [], "e": 0}},
    ],
)
def test_other_ways_to_store_the_same_problem(read, changes):
    assert read(content(**changes)) == read(content())


def test_the_content_tells_the_format(read):
    assert read(gzip.compress(content()), "problem") == read(content())


def test_empty_fields_and_a_single_zero(read):
    cone = {"f": 0, "l": 2, "q": [], "r": np.zeros((0, 0)), "s": 0}
    assert read(content(A=[[1, 1]], b=1, c=0, K=cone)).c[0].tolist() == [[0], [0]]
    assert exactcone.solve(read(content(A=[], b=[], c=[1, 2], K=cone))).value == 0


def test_the_name_orients_a_square_matrix_and_doubles_are_exact(read):
    square, rest = np.array([[1, 0.1], [0, 1]]), {"b": [1, 1], "c": [1, 1], "K": {"l": 2}}
    problem = read(content(A=square, **rest))
    assert problem == read(content(A=None, At=square.T, **rest))
    assert (problem.A[0][0][1], problem.snap().A[0][0][1]) == (Rational(0.1), Rational(1, 10))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"K": None}, "K is missing; the file holds 'A', 'b', 'c'"),
        ({"K": None, "blk": 1}, "SDPT3's structure"),
        ({"K": 3}, "K must be one struct"),
        ({"K": K | {"scomplex": 1}}, "'scomplex' of K declares complex variables"),
        ({"K": K | {"z": 1}}, "'z' of K is not supported"),
        ({"K": K | {"s": 2.5}}, "K.s holds 2.5"),
        ({"K": K | {"s": 10**6}}, "above the limit"),
        ({"K": K | {"l": 1e300}}, "above the limit"),
        ({"K": K | {"l": [1, 1]}}, "K.l must be one number"),
        ({"K": K | {"r": 1}}, "at least 2 entries"),
        ({"K": K | {"s": 3}}, "A is 6 by 12, but K declares 17"),
        ({"A": 1j * A}, "A is complex"),
        ({"A": np.array([A, 1], object)}, "A is a cell array"),
        ({"At": 2 * A.T}, "both A and At"),
        ({"b": B[:5]}, "b is 5 by 1, but there are 6 constraints"),
        ({"b": B * np.nan}, r"b\(1,1\) is nan"),
        ({"c": "text"}, "c is text"),
    ],
)
def test_refusals(read, changes, message):
    with pytest.raises(InputError, match=f"p.mat: .*{message}"):
        read(content(**changes))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"MATLAB 7.3 MAT-file".ljust(600), "MATLAB 7.3 file.*save -v7"),
        (b"# Created by Octave 8\n", "Octave's text format"),
        (b"", "no header"),
        (content()[:400], "damaged"),
    ],
    ids=range(4),
)
def test_other_files(read, data, message):
    with pytest.raises(InputError, match=message):
        read(data)


def test_damage_never_crashes(read):
    whole, rng, refused = content(A=sparse.csc_matrix(A)), random.Random(0), 0
    for _ in range(40):
        data = bytearray(whole)
        data[rng.randrange(128, len(data), 4)] = rng.randrange(256)
        try:
            read(bytes(data))
        except InputError:
            refused += 1
    assert refused > 5


def test_the_commands(tmp_path, capsys):
    source, other = tmp_path / "p.mat", str(tmp_path / "p.cbf")
    source.write_bytes(content())
    assert main(["convert", str(source), other]) == 0
    assert main(["solve", other, "--json"]) == 0
    answer = json.loads(capsys.readouterr().out.splitlines()[-1])
    assert Rational(answer["lower"]) <= VALUE <= Rational(answer["upper"])
    assert main(["convert", other, str(tmp_path / "q.mat")]) == 2
    assert "read, but not written" in capsys.readouterr().err
