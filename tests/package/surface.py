"""The public names, arguments and flags. `python -m tests.package.surface` adds new ones to the list."""

import argparse
import inspect
import re
from importlib import import_module
from pathlib import Path

from exactcone.cli import COMMANDS

LIST = Path(__file__).with_name("public_surface.txt")
MODULES = re.findall(
    r"`(exactcone[\w.]*)`", (LIST.parents[2] / "docs" / "api.md").read_text("utf-8").split("\n## ")[0]
)


def _arguments(path, function):
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        place = "" if parameter.kind is parameter.KEYWORD_ONLY else f" at {position}"
        yield f"{path}({parameter.name}){place}"


def _flags(path, parser):
    for action in parser._actions:
        yield from (f"{path} {flag}" for flag in action.option_strings if flag not in ("-h", "--help"))
        for name, inner in action.choices.items() if isinstance(action.choices, dict) else ():
            if isinstance(inner, argparse.ArgumentParser):
                yield from _flags(f"{path} {name}", inner)


def surface():
    for name in MODULES:
        module = import_module(name)
        for public in module.__all__:
            value, path = getattr(module, public), f"{name}.{public}"
            yield path
            if inspect.isfunction(value):
                yield from _arguments(path, value)
            elif inspect.isclass(value):
                own = (base for base in value.__mro__ if base.__module__.startswith("exactcone"))
                yield from (f"{path}.{m}" for base in own for m in vars(base) if not m.startswith("_"))
    for command in COMMANDS:
        parser = argparse.ArgumentParser()
        import_module(f"exactcone.cli.{command}").configure(parser)
        yield from _flags(f"exactcone {command}", parser)


if __name__ == "__main__":
    known = LIST.read_text().splitlines() if LIST.exists() else []
    LIST.write_text("\n".join(sorted({*known, *surface()})) + "\n")
