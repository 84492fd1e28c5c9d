"""The printed numbers are the proof: they are read back, and the argument is checked on them alone."""

import random
import re

import pytest
from flint import fmpq
from hypothesis import given, settings
from hypothesis import strategies as st

from exactcone.certify.certificate import seal
from exactcone.cones import BY_NAME, Product
from exactcone.fields import ball, real_roots, sqrt
from exactcone.linalg import densify
from exactcone.reports import report
from exactcone.reports.markup import markdown
from exactcone.reports.typesetting import Typesetter
from tests.reports.helpers import certificate
from tests.reports.reading import TINY, evaluate, formulas, letters, mp, point
from tests.reports.variations import body_of
from tests.sos.test_positivity_checker import GENUINE

KINDS = {"S}_{+}": "psd", "R}_{+}": "nonneg", "L}": "lorentz", "R}": "free"}


def dot(u, v):
    return sum(a * b for left, right in zip(u, v) for a, b in zip(left, right))


def is_in(cones, blocks, dual=False):
    margins = {
        "psd": lambda x: min(mp.eigsy(x, eigvals_only=True)),
        "nonneg": min,
        "lorentz": lambda x: x[0] - mp.sqrt(sum(a * a for a in list(x)[1:])),
        "free": lambda x: -mp.norm(x) * dual,
    }
    return all(margins[name](x) > -TINY for (name, _), x in zip(cones, blocks))


def entries(cones, blocks):
    """The value of each symbol x_ij."""
    values = {}
    for k, ((name, n), x) in enumerate(zip(cones, blocks), 1):
        for i, j in ((i, j) for i in range(n) for j in range(x.cols)):
            place = f"{i + 1}{',' * (n > 9)}{j + 1}" if name == "psd" else i + 1
            values["x" + f"^{{({k})}}" * (len(cones) > 1) + f"_{{{place}}}" * (n > 1)] = x[i, j]
    return values


def check_optimum(text, m):
    """Both points are feasible for the problem as it is printed, and have the claimed value."""
    stated, proof = text.split("## Claim")
    values, product = letters(text), re.search(r"K = (.*?)(\$|,\n)", stated)[1]
    factors = re.findall(r"mathbb\{(.\}(?:_\{\+\})?)\^\{(\d+)\}(?:\)\^\{(\d+)\})?", product)
    cones = [(KINDS[kind], int(n)) for kind, n, times in factors for _ in range(int(times or 1))]
    x, z = (point(proof, f"\\bar {letter}", cones, values) for letter in "xz")
    (y,) = point(proof, "\\bar y", [("free", m)], values)
    assert is_in(cones, x) and is_in(cones, z, dual=True) and abs(dot(x, z)) < TINY
    sign = 1 if "c - A^\\ast \\bar y" in proof else -1
    objective = next(
        f for f in formulas(stated) if re.match(r"(\\langle c, x \\rangle|b\^\{T\} y) =", f)
    ).split("=")[1]
    # A linear identity that holds at a random point holds everywhere.
    rng = random.Random(0)
    if "Ax = b" in stated:
        rows = [re.sub(r"^\(\d+\)\\quad", "", f).split("=") for f in formulas(stated.split("$Ax = b$")[1])]
        rows = [row for row in rows if "beta" not in row[0][:6]][:m]
        assert all(abs(evaluate(a, values | entries(cones, x)) - evaluate(b, values)) < TINY for a, b in rows)
        u = [block.apply(lambda _: rng.random()) for block in x]
        u = [v + v.T if name == "psd" else v for v, (name, _) in zip(u, cones)]
        at = values | entries(cones, u)
        combined = evaluate(objective, at) - sum(a * evaluate(row[0], at) for a, row in zip(y, rows))
        assert abs(sign * combined - dot(z, u)) < TINY
        value = evaluate(objective, values | entries(cones, x))
        assert sign == (1 if "minimise" in stated else -1)
    else:
        at, anywhere = (
            values | {f"y_{{{i + 1}}}": v[i] for i in range(m)}
            for v in (y, [mp.mpf(rng.random()) for _ in y])
        )
        assert all(mp.mnorm(a - b) < TINY for a, b in zip(point(stated, "z", cones, at), z))
        value = evaluate(objective, at)
        assert (
            abs(sign * (value - evaluate(objective, anywhere)) - dot(point(stated, "z", cones, anywhere), x))
            < TINY
        )
        assert sign == (1 if "maximise" in stated else -1)
    constant = re.search(r"\\omega = (.*?)\$", stated)
    claimed = re.search(r"\np\^\\ast = (.*?)(\\approx.*)?\.\n", proof)[1]
    assert abs(value + evaluate(constant[1] if constant else "0", values) - evaluate(claimed, values)) < TINY


def restated(name, side, maximise):
    """The same optimal pair, for either side in either sense, with a constant."""
    body = body_of(certificate(name))
    if side != body["problem"]["side"]:
        body["evidence"] |= {
            "point": body["evidence"]["bound"],
            "bound": body["evidence"]["point"],
            "basic": None,
        }
    body["problem"] |= {"side": side, "maximise": maximise, "offset": "7/3"}
    return seal("solve", body).document


@pytest.mark.parametrize("maximise", [False, True])
@pytest.mark.parametrize("side", ["primal", "dual"])
@pytest.mark.parametrize("name", ["surd", "dual", "cubic", "blocks", "pivots"])
def test_weak_duality_holds_as_printed(name, side, maximise):
    document = restated(name, side, maximise)
    text = report(document)
    assert "Not printed" not in text and not re.search(r"\\lambda|\\mu|[vw]\(", text)
    check_optimum(text, len(document["problem"]["A"]))


def test_a_changed_digit_is_noticed():
    text = report(certificate("cubic"))
    check_optimum(text, 8)
    with pytest.raises(AssertionError):
        check_optimum(text.replace("\\tfrac{1}{7}", "\\tfrac{1}{8}", 1), 8)


def number(a):
    mantissa, exponent = ball(a, 1400).mid().man_exp()
    return mp.ldexp(int(mantissa), int(exponent))


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(st.sampled_from(["psd", "nonneg"]), st.sampled_from([1, 2, 4, 7, 11])),
        min_size=1,
        max_size=2,
    ),
    st.sampled_from(
        [
            fmpq(0),
            sqrt(fmpq(8)),
            real_roots([fmpq(c) for c in (1, -1, -3, 1)])[0],
            real_roots([fmpq(c) for c in (-1, 3, 5)])[0],
        ]
    ),
    st.sampled_from([1, 3, 12, 45, 130]),
    st.sampled_from([0.1, 1]),
    st.integers(0, 999),
)
def test_every_layout_reads_back(cones, root, digits, density, seed):
    rng, cone = random.Random(seed), Product.of(BY_NAME[name](n) for name, n in cones)
    denominators = [rng.randint(1, 10**digits) for _ in range(rng.choice([1, 9]))]
    pool = [
        sum(
            fmpq(rng.randint(-(10**digits), 10**digits), rng.choice(denominators)) * root**k
            for k in range(rng.randint(1, 3))
        )
        for _ in range(rng.choice([2, 12]))
    ]
    x = tuple((k, a) for k in range(cone.dim) if rng.random() < density and (a := rng.choice(pool)))
    setter = Typesetter(full=True)
    text = markdown(setter.letters.defined(setter.point("x", cone, x, "")))
    for read, true in zip(point(text, "x", cones, letters(text)), cone.unflatten(densify(x, cone.dim))):
        flat = [a for row in true for a in (row if isinstance(row, list) else [row])]
        assert all(abs(a - number(b)) < TINY for a, b in zip(read, flat, strict=True))


@pytest.mark.parametrize("name", ["sos", "scheiderer", "bound", "long bound", *GENUINE])
def test_a_polynomial_identity_holds_as_printed(name):
    text = report(GENUINE[name] if name in GENUINE else certificate(name), full=True)
    if "An identity" not in text:
        assert "A point" in text or "does not decide" in text
        return
    rng = random.Random(1)
    at = letters(text) | {v: mp.mpf(rng.random()) for v in (*"xyz", *(f"x_{{{k}}}" for k in range(9)))}
    for formula in formulas(text):
        if match := re.fullmatch(r"(p|[wqgGh]_\{\d+\}) = ((?!.*(\\sum|\\gamma)).*)", formula):
            at[match[1]] = evaluate(match[2], at)
    terms = [at[w] * at["q" + w[1:]] ** 2 * at.get("G" + w[1:], 1) for w in at if w[0] == "w"]
    assert all(at[w] >= 0 for w in at if w[0] == "w")
    bound = re.search(r"with \$\\gamma(?:_0)? = (.*?)\$", text)
    count = re.search(r"The sum \$D\$ has (\d+)", text)
    count = int(count[1]) if count else 0
    at |= {
        "\\gamma": evaluate(bound[1] if bound else "0", at),
        "D": sum(terms[:count]),
        "S": sum(terms[count:]),
    }
    at["M"] = sum(at[h] * at["g" + h[1:]] for h in at if h[0] == "h")
    identity = next((f for f in formulas(text) if re.search(r"\bS\b", f)), "p - \\gamma = S")
    left, right = identity.replace("\\,", " ").split("=")
    assert abs(evaluate(left, at) - evaluate(right, at)) < TINY


def test_long_data_are_marked_unless_all_is_asked_for():
    document = certificate("isolated")
    short, full = report(document), report(document, full=True)
    assert "\\tilde x \\approx" in short and "Not printed here: the exact" in short and "--full" in short
    assert "\\tilde x =" in full and "Not printed" not in full and "--full" not in full
    (centre,) = point(full, "\\tilde y", [("free", 8)], letters(full))
    assert all(abs(centre[i] - number(fmpq(a))) < TINY for i, a in document["evidence"]["ball"]["y"])
