"""Arithmetic that works on one case or on an array of cases.

A sweep puts arrays in place of a scenario's numbers and builds thousands of machines at once.
These helpers keep plain floats plain, since numpy is slow on single values.
"""

from typing import Any

import numpy as np

from dynsim.errors import InputError

Number = Any  # a float, or an array of floats with one entry a case


class Refusal(InputError):
    """Keys that contradict each other. `cases` marks the cases at fault in an array of them.

    It is None if they are not known, and True if all are at fault.
    """

    def __init__(self, message: str, cases: Any = True) -> None:
        super().__init__(message)
        self.cases = cases


class Varies(Exception):
    """The cases cannot be built together: split them by `labels` and build each part."""

    def __init__(self, labels: Any) -> None:
        self.labels = labels


def require(condition: Any, message: str, *numbers: Number) -> None:
    """Refuse unless `condition` holds. Each `{}` in the message takes one of the numbers."""
    if condition is True or np.all(condition):
        return
    for number in numbers:
        varies = isinstance(number, np.ndarray)
        message = message.replace("{}", "(varied)" if varies else f"{number:.6g}", 1)
    raise Refusal(message, np.logical_not(condition))


def uniform(value: Number) -> Any:
    """A value that decides the machine's structure, and so must be the same in every case."""
    if not isinstance(value, np.ndarray):
        return value
    if (value != value.flat[0]).any():
        raise Varies(value)
    return value.flat[0].item()


def where(condition: Any, chosen: Number, otherwise: Number) -> Number:
    if isinstance(condition, np.ndarray):
        return np.where(condition, chosen, otherwise)
    return chosen if condition else otherwise


def larger(first: Number, second: Number) -> Number:
    return where(first >= second, first, second)


def smaller(first: Number, second: Number) -> Number:
    return where(first <= second, first, second)


def either(value: Number | None, default: Number) -> Number:
    return default if value is None else value
