"""Rules between the keys of one section. `key` is the section's dotted name, for the message."""

from dynsim.casewise import require
from dynsim.sections.fields import Section
from dynsim.sections.operation import Trigger


def keys_given(section: Section, *names: str) -> list[str]:
    return [name for name in names if getattr(section, name) is not None]


def one_of(key: str, section: Section, *names: str, needed: bool = True) -> None:
    given = keys_given(section, *names)
    if len(given) > 1:
        require(False, f"{key}.{given[0]} and {key}.{given[1]} are both given; keep one")
    if needed and not given:
        require(False, f"{key}.{names[0]} is missing; give it, or {' or '.join(names[1:])}")


def needs(key: str, section: Section, name: str, *others: str) -> None:
    if getattr(section, name) is not None:
        for other in others:
            if getattr(section, other) is None:
                require(False, f"{key}.{name} needs {key}.{other}; give that too")


def together(key: str, section: Section, *names: str) -> None:
    for name in names:
        needs(key, section, name, *names)


def check_trigger(key: str, trigger: Trigger | None) -> None:
    if trigger is not None:
        names = list(Trigger.model_fields)
        require(
            bool(keys_given(trigger, *names)), f"{key}.trigger is empty; give {' or '.join(names)}"
        )
        require(trigger.position != 0, f"{key}.trigger.position = 0 m is the start; use time = 0 s")
