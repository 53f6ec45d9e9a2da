"""Rules between the keys of one section. `key` is the section's dotted name, for the message."""

from dynsim.casewise import accept, agree, need
from dynsim.sections.fields import Section
from dynsim.sections.operation import Trigger


def keys_given(section: Section, *names: str) -> list[str]:
    return [name for name in names if getattr(section, name) is not None]


def one_of(key: str, section: Section, *names: str, needed: bool = True) -> None:
    given = keys_given(section, *names)
    if len(given) > 1:
        agree(False, f"{{.{given[0]}}} and {{.{given[1]}}} are both given; keep one", key)
    if needed and not given:
        others = " or ".join(f"{{.{name}:name}}" for name in names[1:])
        need(False, f"{{.{names[0]}}} is missing; give it, or {others}", key)


def needs(key: str, section: Section, name: str, *others: str) -> None:
    if getattr(section, name) is not None:
        for other in others:
            if getattr(section, other) is None:
                need(False, f"{{.{name}}} needs {{.{other}}}; give that too", key)


def together(key: str, section: Section, *names: str) -> None:
    for name in names:
        needs(key, section, name, *names)


def check_trigger(key: str, trigger: Trigger | None) -> None:
    if trigger is not None:
        names = list(Trigger.model_fields)
        need(
            bool(keys_given(trigger, *names)),
            "{.trigger} is empty; give {names}",
            key,
            names=" or ".join(names),
        )
        accept(trigger.position != 0, "{.trigger.position} = 0 is the start; use time = 0 s", key)
