"""Running coqc on exports: each on its own, or many against one compiled copy of the library."""

import random
import re
import shutil
import subprocess
from dataclasses import replace
from pathlib import Path

import pytest
from flint import fmpq

import exactcone
from exactcone import Problem
from exactcone.certify.certificate import seal
from exactcone.coq.assembly import with_imports
from exactcone.problem import Side
from tests.reports.helpers import E11, E12, certificate, plane

ROOT = Path(__file__).parents[2]
LIBRARY = ROOT / "exactcone" / "coq" / "library"
needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq is not installed")


def coqc(folder, name, text):
    (folder / f"{name}.v").write_text(text, encoding="utf-8")
    return subprocess.run(["coqc", "-q", f"{name}.v"], cwd=folder, capture_output=True, text=True)


def compile_library(folder):
    names = with_imports(path.stem for path in sorted(LIBRARY.glob("*.v")))
    sources = ((LIBRARY / f"{name}.v").read_text(encoding="utf-8") for name in names)
    done = coqc(folder, "Library", re.sub(r"^Require Export .*\n", "", "\n".join(sources), flags=re.M))
    assert done.returncode == 0 and not done.stderr, done.stderr


def without_library(text):
    start, stars = text.index("Definition statement"), text.index("(*****")
    return f"{text[start:stars]}Module Checked.\n{text[text.index('(** The witnesses.') :]}"


def failure(folder, texts):
    """Which of these named exports coqc refuses first, and why; None if it accepts all."""
    modules = [
        f'Module Case{k}.\nGoal True. idtac "{name}". Abort.\n{without_library(text)}End Case{k}.\n'
        for k, (name, text) in enumerate(texts.items())
    ]
    done = coqc(folder, "Cases", "\n".join(["Require Import Library.", *modules]))
    return (done.stdout.splitlines()[-1], done.stderr) if done.returncode else None


def small_problem(seed):
    """Tiny, sparse and often pathological, over all four cones, on either side and in either sense."""
    rng = random.Random(seed)
    kinds = [("psd", 2), ("psd", 3), ("psd", 3), ("lorentz", 3), ("lorentz", 2), ("nonneg", 2), ("free", 1)]
    cones = rng.sample(kinds, rng.randint(1, 2))
    surd = rng.choice([2, 2, 2, "1/3", "sqrt(2)", "root(t^3 - t - 1, 0)"])

    def entry():
        return rng.choice([1, 1, -1, surd]) if rng.random() < 0.3 else 0

    def block(name, size):
        if name != "psd":
            return [entry() for _ in range(size)]
        upper = [[entry() for _ in range(size)] for _ in range(size)]
        return [[upper[min(i, j)][max(i, j)] for j in range(size)] for i in range(size)]

    cost, *rows = ([block(*cone) for cone in cones] for _ in range(rng.randint(2, 4)))
    statement = Problem(cones, cost, rows, [rng.choice([0, 0, 1, 1, -1]) for _ in rows]).statement
    stated = {
        "side": rng.choice(list(Side)),
        "maximise": rng.random() < 0.5,
        "offset": fmpq(rng.randint(-2, 2), 3),
    }
    return Problem._of(replace(statement, **stated))


def small_certificate(seed):
    return exactcone.solve(small_problem(seed), digits=10).certificate


def without_exclusion():
    """The infimum is known exactly, and nothing about whether it is attained."""
    document = certificate("unattained")
    evidence = {**document["evidence"], "exclusion": None}
    return seal("solve", {"digits": 30, "problem": document["problem"], "evidence": evidence}).document


def infeasible_by_its_face():
    document = exactcone.solve(plane(E11, [E11, E12], [0, 2])).certificate
    sides = {
        "stated": {"digits": 30, "evidence": {}, "face": document["evidence"]},
        "dual": {"digits": 30, "evidence": {}, "face": {}},
    }
    return seal("diagnosis", {"problem": document["problem"], **sides}).document
