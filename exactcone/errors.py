"""The error that means "the input is at fault", and the warning that it may be."""

from collections.abc import Iterator
from contextlib import contextmanager

__all__ = ["InputError", "InputWarning", "RoundedDataWarning"]


class InputError(ValueError):
    """Bad input. The message names the place and the cause."""


class InputWarning(UserWarning):
    """Input that was read, though perhaps not as was meant. The message names the place and the doubt."""


class RoundedDataWarning(InputWarning):
    """The data look rounded, and the answer hangs on their last digits."""


def missing_extra(need: str, extra: str) -> str:
    """The message for an optional library that is not installed."""
    return f'{need}: install exactcone with its extra {extra}, as in pip install ".[{extra}]"'


@contextmanager
def placed(place: str) -> Iterator[None]:
    """Put the place before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"{place}: {error}") from None
