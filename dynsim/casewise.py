"""Arithmetic that works on one case or on an array of cases.

A sweep puts arrays in place of a scenario's numbers and builds thousands of machines at once.
These helpers keep plain floats plain, since numpy is slow on single values. To a type checker the
arrays pass as floats: the code is written, and read, for one case.
"""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dynsim.errors import InputError
from dynsim.notices import Notice, filed, message_of, wrapped

Value = TypeVar("Value")
Default = TypeVar("Default")
Rows = NDArray[np.integer]  # the numbers of some cases


class InvalidCases(InputError):
    """Keys that contradict each other. `cases` marks the cases at fault in an array of them.

    It is None if they are not known, and True if all are at fault.
    """

    def __init__(self, message: str, cases: ArrayLike | None = True) -> None:
        super().__init__(message)
        self.cases = cases


class StructureVaries(Exception):
    """The cases cannot be built together: split them by `labels` and build each part."""

    def __init__(self, labels: NDArray[np.generic]) -> None:
        self.labels = labels


def require(
    condition: bool | np.bool_,
    message: str,
    *,
    code: str = "",
    part: str = "",
    **values: str | float | None,
) -> None:
    """Refuse unless `condition` holds.

    With a code or values, `message` is the template of a notice. Otherwise it is plain text.
    """
    if condition is True or np.all(condition):
        return
    if code or values:
        varied = [name for name, each in values.items() if isinstance(each, np.ndarray)]
        values |= dict.fromkeys(varied, "(varied)")
        notice = Notice(code, message, part, **values)
        # The key with which it opens is the one at fault.
        keys = notice.inputs if message.startswith("{.") or not part else []
        message = filed(notice, code, keys[0]) if keys else notice
    if (gathered := _GATHERED.get()) is None:
        raise InvalidCases(message, np.logical_not(condition))
    gathered.append(message)


@dataclass(frozen=True)
class _Requirement:
    """`require`, with one of the usual codes."""

    code: str

    def __call__(
        self,
        condition: bool | np.bool_,
        template: str,
        part: str = "",
        **values: str | float | None,
    ) -> None:
        if condition is not True:
            require(condition, template, code=self.code, part=part, **values)


need, agree, accept = map(_Requirement, ("missing", "conflict", "bad-value"))
_GATHERED: ContextVar[list[str | InputError] | None] = ContextVar("refusals", default=None)


def refusals(check: Callable[[], object]) -> list[str | InputError]:
    """All that `check` would refuse, as far as it can go on after the first.

    An error among them is one that ended it.
    """
    gathered: list[str | InputError] = []
    token = _GATHERED.set(gathered)
    try:
        check()
    except InputError as error:
        gathered.append(error)
    except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
        pass  # it met what was refused before
    finally:
        _GATHERED.reset(token)
    return gathered


@contextlib.contextmanager
def explained(template: str, **values: str | int) -> Iterator[None]:
    """Put more words around any refusal from the block, which `template` names as {message}."""
    try:
        yield
    except InputError as error:
        raise InputError(wrapped(template, error, **values)) from None


@contextlib.contextmanager
def about(part: str, code: str = "bad-value") -> Iterator[None]:
    """File any refusal from the block, or the decorated function, under an argument or a file."""
    try:
        yield
    except InputError as error:
        raise InputError(filed(message_of(error), code, error.part or part)) from None


def conflict_in(key: str, error: ValueError) -> InvalidCases:
    """A formula's refusal, which marks no cases, as a fault of that key."""
    return InvalidCases(filed(message_of(error), "conflict", key, "{part}: {message}"), None)


def same_in_all_cases(value: Value) -> Value:
    """A value that decides the machine's structure, and so must be the same in every case."""
    if not isinstance(value, np.ndarray):
        return value
    if (value != value.flat[0]).any():
        raise StructureVaries(value)
    return value.flat[0].item()


def built_in_groups(
    build: Callable[[Rows], Value], rows: Rows, is_wanted: Callable[[Rows], bool] = lambda _: True
) -> Iterator[tuple[Rows, Value | ValueError]]:
    """The cases `rows`, in as few groups as can be built together, or with why they are refused."""
    pending = [rows]
    while pending:
        rows = pending.pop()
        if not (rows.size and is_wanted(rows)):
            continue
        try:
            built = build(rows)
        except StructureVaries as varies:
            pending += equal_parts(rows, varies.labels)[::-1]
        except ValueError as error:
            marked = error.cases if isinstance(error, InvalidCases) else None
            if marked is None and rows.size > 1:
                pending += _halves(rows)
                continue
            at_fault = np.broadcast_to(True if marked is None else marked, rows.shape)
            yield rows[at_fault], error
            pending.append(rows[~at_fault])
        else:
            yield rows, built


def _halves(rows: Rows) -> list[Rows]:
    """For finding the cases at fault where a refusal does not mark them."""
    return np.array_split(rows, 2)


def equal_parts(rows: Rows, labels: np.ndarray) -> list[Rows]:
    """`rows`, split by equal labels."""
    order = np.argsort(labels, kind="stable")
    ranked = labels[order]
    return np.split(rows[order], np.flatnonzero(ranked[1:] != ranked[:-1]) + 1)


def where(condition: bool | np.bool_, chosen: float, otherwise: float) -> float:
    if isinstance(condition, np.ndarray):
        return np.where(condition, chosen, otherwise)
    return chosen if condition else otherwise


def larger(first: float, second: float) -> float:
    return where(first >= second, first, second)


def smaller(first: float, second: float) -> float:
    return where(first <= second, first, second)


def or_default(value: Value | None, default: Default) -> Value | Default:
    return default if value is None else value
