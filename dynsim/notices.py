"""Warnings, assumptions and refusals as data, which are worded for whoever reads them."""

import contextlib
import functools
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple, Self, TypeAlias

import numpy as np

from dynsim import extras
from dynsim.errors import Message
from dynsim.language import (
    ENGLISH,
    PUNCTUATION,
    Verbatim,
    decimal,
    entry,
    formatted,
    looked_up,
    spoken,
    translated,
)
from dynsim.text.reading import quoted
from dynsim.units.display import as_printed, format_quantity

Value: TypeAlias = str | float | None

TERMINAL, PYTHON, WORKBENCH = "terminal", "python", "workbench"
_FIELD = re.compile(r"\{([\w.-]+)(?::([^{}]+))?\}")
_NUMBER_FORMAT = re.compile(r"[+,]?\.\d\d?[fg%]|g")
# A value's field with its format, which a catalogue leaves out.
_FORMATTED = re.compile(r"\{(\w+):(?!name\}|section\})[^{}|]+\}")
_WORDLESS = re.compile(r"(?:\{[^{}|]+\}|[^A-Za-z{])")
# The values of these fields are keys or the user's own words, and so are never translated.
_VERBATIM = ("part", "name", "key", "keys", "kept", "dropped", "model", "linings", "column")
_END_FORMAT = re.compile(r"([≥≤])(\d\d?) (.+)")
_CONTEXTS = ("source", "type")  # their values are looked up apart from all other texts

# An argument has the name of its flag, but for these.
_ARGUMENTS = {
    "--column": "columns",
    "--position": "positions",
    "--set": "overrides",
    "--verbose": "verbose=True",
}
_FIELDS = {
    "--between": "the fields From and To",
    "--column": "the field Columns",
    "--command-time": "the field Command at",
    "--family": "the field Family",
    "--key": "the field Key",
    "--rules": "the list Rule sets",
    "--set": "the form",
    "--stop": "the field Stop number",
}


class Audience(NamedTuple):
    units: str = "technical"
    place: str = PYTHON


class Notice(Message):
    """A message with a `code`, the `part` that it is about, and its `values` in SI.

    As a string it is worded for Python, in technical units. Programs go by its code.
    """

    # The fields of a template:
    #   {name}  a text or another notice     {slip:m}     a quantity, with its SI unit
    #   {body}  the part, if that is one of dynsim's own words, such as "load"
    #   {part}  the part                     {ratio:.3g}  a number; {share:%} a share
    #   {low:≥4 m}  an end of a range, rounded up to four digits; ≤ rounds down
    #   {load.mass}  a scenario key          {.torque}    a key of the part
    #   {--between}  an option: a flag, an argument or a field, as suits the reader
    #   {.torque:name}  a key by its last word            {load:section}  a section, as [load]
    #   {count:stop|stops}  the form of a word that suits a count; a language may have more forms
    #   {--set:guess}  an option with the NAME=VALUE that the value `guess` holds
    # A user's text goes into a value, never into the template. An f-string would lose the data.
    code: str
    template: str
    part: str
    values: dict[str, Value]

    def __new__(cls, code: str, template: str, /, part: str = "", **values: Value) -> Self:
        values = {n: x.item() if isinstance(x, np.generic) else x for n, x in values.items()}
        if spoken() is ENGLISH:
            text = _filled(template, part, values, Audience())
        else:
            with ENGLISH.spoken():
                text = _filled(template, part, values, Audience())
        return cls.restored(text, code, str(template), part, values)

    @classmethod
    def restored(
        cls, text: str, code: str, template: str, part: str, values: Mapping[str, Value]
    ) -> Self:
        """One that already has its text, as in a file."""
        self = super().__new__(cls, text)
        self.code, self.template, self.part, self.values = code, template, part, dict(values)
        return self

    def __add__(self, other: str) -> "Notice":
        return joined("", [self, other])

    def __radd__(self, other: str) -> "Notice":
        return joined("", [other, self])

    def __reduce__(self) -> tuple[object, ...]:
        return self.restored, (str(self), self.code, self.template, self.part, self.values)

    @property
    def inputs(self) -> list[str]:
        """The dotted scenario keys that it names, in their order."""
        names = (name for name, form in _FIELD.findall(self.template) if _is_key(name, form))
        own = [self.part + name if name[0] == "." else name for name in names]
        inner = (each for each in self.values.values() if isinstance(each, Notice))
        return own + [key for each in inner for key in each.inputs]


# Programs have always been able to write warnings as YAML, which knows no subclass of str.
if not extras.is_command:
    with contextlib.suppress(ImportError):
        from yaml.representer import Representer, SafeRepresenter  # type: ignore[import-untyped]

        for _writer in (Representer, SafeRepresenter):
            _writer.add_representer(Notice, _writer.represent_str)


def worded(text: str, audience: Audience) -> str:
    """A notice in the reader's units and terms, and any text in the reader's language."""
    if not isinstance(text, Notice):
        return translated(text)
    if spoken().code != ENGLISH.code:
        return Verbatim(_filled(_in_language(text.template), text.part, text.values, audience))
    if audience == Audience():
        return str(text)
    return _filled(text.template, text.part, text.values, audience)


def said(text: str, units: str = "technical") -> str:
    """A label of a drawing, which names no option."""
    return worded(text, Audience(units))


def without_formats(template: str) -> str:
    """As a catalogue has it."""
    return _FORMATTED.sub(r"{\1}", template)


def _in_language(template: str) -> str:
    """A template may be put together from several entries. It holds no text of the user's."""
    bare = without_formats(template)

    @functools.cache
    def from_place(start: int) -> str | None:
        if start == len(bare):
            return ""
        ends = range(len(bare), start, -1) if bare[start] not in PUNCTUATION else ()
        for end in ends:
            is_in_a_word = bare[end - 1 : end + 1].isalpha() and end < len(bare)
            found = None if is_in_a_word else looked_up(bare[start:end])
            if found and (rest := from_place(end)) is not None:
                return found + rest
        if (same := _WORDLESS.match(bare, start)) and (rest := from_place(same.end())) is not None:
            return same[0] + rest
        return None

    if (whole := from_place(0)) is None:
        spoken().lacks(bare, "")
        return template
    fields = {match[1]: match[0] for match in _FORMATTED.finditer(template)}
    return re.sub(r"\{(\w+)\}", lambda match: fields.get(match[1], match[0]), whole)


def phrase(template: str, /, **values: Value) -> Notice:
    """A piece of a message. It has no code of its own."""
    return Notice("", template, "", **values)


def joined(separator: str, pieces: Iterable[str | None]) -> Notice:
    """As `str.join`, but notices stay data. Empty pieces are left out."""
    values = {f"n{place}": piece for place, piece in enumerate(filter(None, pieces))}
    return phrase(separator.join(f"{{{name}}}" for name in values), **values)


def wrapped(template: str, message: str | Exception, /, **values: Value) -> Notice:
    """A message or an error with more words around it, as {message}. It keeps its code and part."""
    text = message_of(message) if isinstance(message, Exception) else message
    code, part = (getattr(text, name, "") for name in ("code", "part"))
    return Notice(code, template, part, message=text, **values)


def filed(message: str, code: str, part: str, template: str = "{message}", **more: Value) -> Notice:
    """A message under a part. It keeps its values, and its own code if it has one."""
    values = {**getattr(message, "values", {}), **more, "message": message}
    return Notice(getattr(message, "code", "") or code, template, part, **values)


def message_of(error: Exception) -> str:
    """As `str(error)`, but a notice stays one."""
    return error.args[0] if len(error.args) == 1 and isinstance(error.args[0], str) else str(error)


def _is_key(name: str, form: str) -> bool:
    return "." in name or form in ("name", "section")


def _filled(template: str, part: str, values: Mapping[str, Value], audience: Audience) -> str:
    def field(match: re.Match[str]) -> str:
        name, form = match.groups()
        if name.startswith("--"):
            return _option(name, audience.place, str(values[form]) if form else "")
        if _is_key(name, form):
            key = part + name if name[0] == "." else name
            return {"name": key.rpartition(".")[2], "section": f"[{key}]"}.get(form, key)
        value = part if name in ("part", "body") and name not in values else values[name]
        if isinstance(value, str):
            if isinstance(value, Notice) or name not in (*_VERBATIM, *_CONTEXTS):
                return worded(value, audience)
            if name in ("keys", "kept", "linings"):  # a key has no blank, so this word is ours
                return value.replace(" and ", entry(" and ")) if " and " in value else value
            return translated(value, name) if name in _CONTEXTS else value
        if not form:
            return decimal(str(value))
        if value is not None and "|" in form:
            forms = form.split("|")
            return forms[min(spoken().plural_form(int(value)), len(forms) - 1)]
        if value is not None and form == "%":
            return decimal(f"{100 * value:.3g} %")
        if value is not None and _NUMBER_FORMAT.fullmatch(form):
            return formatted(value, form)
        if value is not None and (inward := _END_FORMAT.fullmatch(form)):
            shown = inward[3], audience.units, int(inward[2])
            return format_quantity(as_printed(value, *shown, inward[1] == "≥"), *shown)
        return format_quantity(value, form, audience.units)

    return _FIELD.sub(field, template)


def _option(flag: str, place: str, setting: str) -> str:
    if place == PYTHON:
        argument = _ARGUMENTS.get(flag) or flag[2:].replace("-", "_")
        name, _, value = map(quoted, setting.rpartition("="))
        return (
            f"`{argument}={{{name}: {value}}}`"
            if setting
            else _named("the argument {name}", f"`{argument}`")
        )
    field = _FIELDS.get(flag) if place == WORKBENCH else None
    if field:
        own = said(field)
        return (
            said(phrase("{key} in {field}", key=quoted(setting, 120), field=own))
            if setting
            else own
        )
    typed = f"{flag} {quoted(setting, 120)}" if setting else flag
    return typed if place == TERMINAL else _named("{name} in a terminal", typed)


def _named(template: str, name: str) -> str:
    return said(phrase(template, name=name))
