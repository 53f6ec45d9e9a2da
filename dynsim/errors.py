"""The two ways in which a request fails."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from types import MappingProxyType


class Message(str):
    """A sentence with its data. A plain one has none; see `notices.Notice`."""

    code: str = ""
    part: str = ""
    values: Mapping[str, object] = MappingProxyType({})

    @property
    def inputs(self) -> list[str]:
        return []


class InputError(ValueError):
    """What the user gave cannot be used. The message names the cause and the remedy.

    `code` is the kind of mistake, `part` the key or file at fault, and `values` its numbers in SI.
    They are those of the first of its `problems`, which has a notice for each mistake.
    """

    @cached_property
    def problems(self) -> Sequence[Message]:
        text = self.args[0] if self.args else ""
        return (text if isinstance(text, Message) else Message(text),)

    @property
    def code(self) -> str:
        return self.problems[0].code or "invalid"

    @property
    def part(self) -> str:
        return self.problems[0].part or next(iter(self.problems[0].inputs), "")

    @property
    def values(self) -> Mapping[str, object]:
        values = self.problems[0].values
        inner = values.get("message")  # of one that is wrapped in more words
        return {**InputError(inner).values, **values} if inner else values


class SolverError(RuntimeError):
    """The integration gave up. The message names the time and the part."""
