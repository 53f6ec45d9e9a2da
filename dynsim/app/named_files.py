"""The files that a scenario names. Only those of the file on the command line may be read."""

from collections.abc import Callable, Mapping

from dynsim.brakes.registry import load_installed_types
from dynsim.errors import InputError
from dynsim.notices import filed
from dynsim.scenario.reference import groups
from dynsim.sections.limits import is_rule_file
from dynsim.text.reading import printable, quoted

Data = dict[str, object]
Rename = Callable[[str, str], str]  # from a dotted key and a file's name


def file_names(data: Data) -> list[str]:
    found = []

    def note(key: str, name: str) -> str:
        found.append(name)
        return name

    _renamed(data, note)
    return found


def with_allowed_files(data: Data, allowed: Mapping[str, str]) -> Data:
    """A copy with the whole path of each file. Any other file is refused before it is sought."""

    def find(key: str, name: str) -> str:
        if name not in allowed:
            text = (
                f"{printable(key)} = {quoted(name)}: a scenario in the browser cannot name a file; "
                "write the values into it, or start with `dynsim app SCENARIO`"
            )
            raise InputError(filed(text, "unreadable", key))
        return allowed[name]

    return _renamed(data, find)


def _renamed(data: Data, rename: Rename) -> Data:
    load_installed_types()
    # By a key's last word alone, so that no odd name of a brake can hide one.
    tables = {
        key.name
        for group in groups()
        for key in group.keys
        if key.spec is not None and key.spec.form in ("list", "table")
    }

    def visit(path: tuple[str, ...], value: object) -> object:
        key = ".".join(path)
        if path in (("catalogues",), ("limits", "rules")) and isinstance(value, str | list):
            return [
                rename(key, name.strip())
                if isinstance(name, str) and name.strip() and (not path[1:] or is_rule_file(name))
                else name
                for name in (value.split(",") if isinstance(value, str) else value)
            ]
        if isinstance(value, dict):
            return {name: visit((*path, name), item) for name, item in value.items()}
        if isinstance(value, list):
            return [visit((*path, str(place)), item) for place, item in enumerate(value, 1)]
        return rename(key, value) if isinstance(value, str) and path[-1] in tables else value

    return {name: visit((name,), value) for name, value in data.items()}
