"""The two ways in which a request fails."""

from collections.abc import Mapping


class InputError(ValueError):
    """What the user gave cannot be used. The message names the cause and the remedy.

    `code` is the kind of mistake, `part` the key or file at fault, and `values` its numbers in SI.
    """

    @property
    def code(self) -> str:
        return getattr(self._message, "code", "") or "invalid"

    @property
    def part(self) -> str:
        own = getattr(self._message, "part", "")
        return own or next(iter(getattr(self._message, "inputs", ())), "")

    @property
    def values(self) -> Mapping[str, object]:
        return getattr(self._message, "values", {})

    @property
    def _message(self) -> object:
        return self.args[0] if self.args else ""


class SolverError(RuntimeError):
    """The integration gave up. The message names the time and the part."""
