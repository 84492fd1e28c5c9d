"""The envelope of a certificate: its format, version, kind and claim."""

import json
from importlib import import_module
from typing import Any

from .confinement import confine
from .limits import HEAD, MAX_INTEGER_LENGTH, MAX_NESTING, caps, read_allowance
from .reading import Node, Rejected

FORMAT = "exactcone-certificate"
VERSION = 1
# Each kind is a module here with `establish(node)` and `CLAIMED`, the keys that a claim states.
KINDS = {
    "solve": "solution",
    "face": "face",
    "diagnosis": "diagnosis",
    "conjecture": "conjecture",
    "trace": "trace",
    "sos": "sos",
    "positivity": "positivity",
    "theta": "theta",
    "maxcut": "maxcut",
    "quadratic": "quadratic",
}
_TOO_DEEP = f"certificate: nested more than {MAX_NESTING} deep"


def load(data: bytes) -> Any:
    """Parse JSON in any Unicode encoding. A repeated key could be read two ways, so it is refused."""

    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(members := dict(pairs)) < len(pairs):
            raise Rejected("certificate: a key is repeated")
        return members

    def integer(text: str) -> int:
        if len(text) > MAX_INTEGER_LENGTH:
            raise Rejected(f"certificate: a JSON integer has more than {MAX_INTEGER_LENGTH} characters")
        return int(text)

    try:
        document = json.loads(data, object_pairs_hook=unique, parse_int=integer)
    except RecursionError:
        raise Rejected(_TOO_DEEP) from None
    except ValueError as error:
        raise Rejected(f"certificate: not JSON: {error}") from None
    _measure(document)
    return document


def _measure(document: Any) -> tuple[int, int, int]:
    """The number of JSON values, of characters in strings, and of characters in the heads of strings."""
    values, lengths, level = 0, [], [document]
    for _ in range(MAX_NESTING + 1):
        values += len(level)
        lengths += [len(part) for part in level if isinstance(part, str)]
        nests = (part for part in level if isinstance(part, (list, dict)))
        if not (level := [a for part in nests for a in (part.values() if isinstance(part, dict) else part)]):
            return values, sum(lengths), sum(min(length, HEAD) for length in lengths)
    raise Rejected(_TOO_DEEP)


class _Watched(dict):
    """A document that notes whether its problem was read."""

    problem_read = False

    def get(self, key: str, default: Any = None) -> Any:
        self.problem_read |= key == "problem"
        return super().get(key, default)


def establish(document: Any) -> tuple[dict[str, Any], tuple[str, ...]]:
    """What the evidence proves, whatever is claimed, and the keys that a claim must state."""
    node = Node(_Watched(document) if isinstance(document, dict) else document)
    node["format"].choice(FORMAT)
    node["version"].choice(VERSION)
    kind = node["kind"].choice(*KINDS)
    module = import_module(f".{KINDS[kind]}", __package__)
    proved = {"kind": kind, **module.establish(node)}
    # Readers take an accepted certificate to be about its "problem", so that must not be mere decoration.
    node.require(node.value.problem_read or not node["problem"], f'kind {kind} has no "problem"')
    return proved, module.CLAIMED


def check(document: Any, *, confined: bool = True, allowance: float = 1) -> dict[str, Any]:
    """What the certificate proves. Raises Rejected unless that is just what it claims.

    A confined check raises NotChecked once it takes more time or memory than the document's size allows,
    times the `allowance`.
    """
    seconds, memory = caps(_measure(document), read_allowance(allowance))
    return confine(lambda: _confirm(document), seconds, memory) if confined else _confirm(document)


def _same(claimed: Any, proved: Any) -> bool:
    """The keys of an object have no order, and a missing one is null."""
    if isinstance(claimed, dict) and isinstance(proved, dict):
        return claimed.keys() <= proved.keys() and all(_same(claimed.get(k), a) for k, a in proved.items())
    # Comparing as text keeps true apart from 1.
    return json.dumps(claimed) == json.dumps(proved)


def _confirm(document: Any) -> dict[str, Any]:
    proved, claimed = establish(document)
    claim = Node(document)["claim"]
    for key in claimed:
        same = _same(claim[key].value, proved[key])
        claim[key].require(same, f"the evidence proves {json.dumps(proved[key])[:200]} instead")
    claim.require(claim.value.keys() <= set(claimed), f"only {', '.join(claimed)} can be claimed")
    return proved
