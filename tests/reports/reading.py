"""Reads the formulas of a Markdown report back, as a referee would, with no code of exactcone's."""

import re

import mpmath

mp = mpmath.mp.clone()
mp.dps = 400
TINY = mp.mpf(10) ** -200
_SYMBOL = r"(?:\\mathbf\{[eE]\}|\\[a-z]+|[a-zA-Z])(?:\^\{\(\d+\)\})?(?:_\{[\d,]+\})?"
_TOKEN = re.compile(rf"\^\{{-?\d+\}}|{_SYMBOL}|\d+(?:\.\d+)?|\S")


def formulas(text):
    """Each displayed formula, on one line."""
    displays, is_cut = [], False
    for display in re.findall(r"\$\$\n(.*?)\n\$\$", text, re.S):
        lines = re.sub(r"\\begin\{aligned\}\n|\n\\end\{aligned\}", "", display)
        displays.append(displays.pop() + " \\\\\n&" + lines.lstrip("&") if is_cut else lines)
        # A long display goes on in the next one.
        is_cut = lines.count("\n") == 99
    for display in displays:
        display = display.replace("\\backslash \\\\\n&\\quad ", "")
        display = re.sub(r" \\\\\n&\\quad( \{\})?", " ", display)
        if "{sym}" in display:
            display = re.sub(r" \\\\\n&|\\qquad", " ", display)
        for formula in re.split(r" \\\\\n|\\qquad", display):
            yield formula.strip("&.,\n ")


def evaluate(formula, values):
    """A sum of products."""
    formula = re.sub(r"\\tfrac\{(.+?)\}\{(\d+|\\beta.*?)\}(?!\})", r"((\1)/(\2))", formula)
    formula = re.sub(r"\\sqrt\{(\d+)\}", r"(\1)#", formula).replace("\\cdot", "")
    tokens = [*_TOKEN.findall(formula.replace("\\ ", " ")), ")"]

    def total():
        result = 0
        while tokens[0] != ")":
            term = -1 if tokens[0] in "+-" and tokens.pop(0) == "-" else 1
            while tokens[0] not in "+-)":
                term = term / factor() if tokens[0] == "/" and tokens.pop(0) else term * factor()
            result = term + result
        tokens.pop(0)
        return result

    def factor():
        token = tokens.pop(0)
        base = total() if token == "(" else mp.mpf(token) if token[0].isdigit() else values[token]
        while tokens[0][0] in "^#":
            base = mp.sqrt(base) if (raised := tokens.pop(0)) == "#" else base ** int(raised[2:-1])
        return base

    return total()


def letters(text):
    """The value of each alpha and beta, which must be defined just once and agree with its decimals."""
    values = {}
    roots = r"Let \$(\\alpha\S*) \\approx (.*?)\$ be the .*? real root of [a-z ]*\n\n(\$\$\n.*?\n\$\$)"
    for name, near, display in re.findall(roots, text, re.S):
        (polynomial,) = formulas(display)
        assert name not in values
        near = evaluate(near, {})
        values[name] = mp.findroot(
            lambda t, p=polynomial: evaluate(p, {"t": t}), (near, near * (1 + mp.mpf(10) ** -25))
        )
        assert abs(values[name] / near - 1) < 1e-28
    for formula in formulas(text):
        if match := re.fullmatch(r"(\\beta\S*) = (.*) \\approx (.*)", formula):
            assert match[1] not in values
            values[match[1]] = evaluate(match[2], values)
            assert abs(values[match[1]] / evaluate(match[3], {}) - 1) < 1e-5
    return values


def indices(subscript):
    return [int(i) - 1 for i in (subscript.split(",") if "," in subscript else subscript)]


def block(formula, size, is_matrix, values):
    """A matrix or a column, in any of the forms that a report has for them."""
    shape = mp.zeros(size, size if is_matrix else 1)
    if match := re.fullmatch(r"(.*?)(?:\\left\()?\\begin\{\w+\}(.*)\\end.*", formula):
        rows = [row.split("&") for row in re.split(r"\\\\(?:\[3pt\])?", match[2])]
    elif match := re.fullmatch(r"(.*?)\\operatorname\{sym\}\[(.*)\]", formula):
        upper = [row.split(",\\ ") for row in match[2].split(";")]
        rows = [[upper[min(i, j)][abs(i - j)] for j in range(size)] for i in range(size)]
    elif ",\\ " in formula:
        match = re.fullmatch(r"(.*?)\((.*)\)", formula)
        rows = [[entry] for entry in match[2].split(",\\ ")]
    else:
        units = {}
        for symbol, subscript in re.findall(r"(\\mathbf\{[eE]\}_\{([\d,]+)\})", formula):
            units[symbol] = shape.copy()
            i, j = indices(subscript) if is_matrix else (int(subscript) - 1, 0)
            units[symbol][i, j] = units[symbol][(j, i) if is_matrix else (i, j)] = 1
        found = evaluate(formula, values | units)
        return found if units else shape + found
    assert (len(rows), len(rows[0])) == (shape.rows, shape.cols)
    factor = evaluate(match[1].strip() or "1", values)
    return mp.matrix([[factor * evaluate(entry, values) for entry in row] for row in rows])


def point(text, symbol, cones, values):
    """The blocks that the text gives for this symbol, in full or entry by entry; the others are zero."""
    blocks = [mp.zeros(n, n if name == "psd" else 1) for name, n in cones]
    for formula in formulas(text):
        if match := re.fullmatch(
            re.escape(symbol) + r"(?:\^\{\((\d+)\)\})?(?:_\{([\d,]+)\})? = (.*)", formula
        ):
            k = int(match[1] or 1) - 1
            name, size = cones[k]
            if not match[2]:
                blocks[k] = block(match[3].strip(), size, name == "psd", values)
            elif name == "psd":
                i, j = indices(match[2])
                blocks[k][i, j] = blocks[k][j, i] = evaluate(match[3], values)
            else:
                blocks[k][int(match[2]) - 1] = evaluate(match[3], values)
    return blocks
