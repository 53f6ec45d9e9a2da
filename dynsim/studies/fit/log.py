"""A recorded stop: which column is what, and which samples count."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from dynsim.errors import InputError
from dynsim.kernels.jit.dtypes import Floats
from dynsim.scenario.loading import Scenario
from dynsim.sections.fields import choose, suggestion
from dynsim.tables.reader import Column, read_table
from dynsim.text.reading import quoted
from dynsim.units.grammar import STANDARD_GRAVITY

MAX_LOG_SAMPLES = 200_000
LEAST_SAMPLES = 10
# The kind of quantity of each history that a log may hold.
CHANNELS = {
    "load/speed": "speed",
    "load/position": "length",
    "load/acceleration": "acceleration",
    "rope/force": "force",
    "motor/speed": "angular_speed",
    "coupling/speed": "angular_speed",
    "drum/speed": "angular_speed",
}
ROLES = ("time", *CHANNELS, "ignore")

# Stems in English, Russian and Ukrainian.
_SHAFTS = {
    "motor": r"motor|rotor|engine|мотор|ротор|двиг",
    "coupling": r"coupling|wheel|муфт|шкив|шків",
    "drum": r"drum|барабан",
}
_HOOK = r"hook|load|cage|skip|block|крюк|гак|груз|вантаж|клет|кліт|скип|скіп|блок"
_ROPE = r"rope|cable|wire|канат|трос"
# Words that make a column something other than the hook's motion or the force of all falls.
_ELSEWHERE = (
    r"\bline|(?:dead|fast)line|brak|band|shoe|\bpad|lever|\brim|slid|counterw|structure|string"
    r"|\btop\b|ветв|гілк|струн|тормоз|гальм|лент|стріч|колод|рыча|важ[іе]л|обод|обід|скольж|ковз"
    r"|противов|противаг"
)


@dataclass(frozen=True)
class Recorded:
    """One column in SI, as it was written: its sign and zero are not yet known."""

    name: str  # of the history
    column: str
    values: Floats


@dataclass(frozen=True)
class Log:
    source: str
    time: Floats  # on the logger's clock
    channels: list[Recorded]
    notes: list[str]


def read_log(
    path: str | os.PathLike[str],
    scenario: Scenario,
    columns: Mapping[str, str],
    window: tuple[float, float],
) -> Log:
    """`columns` gives roles by a column's name or number; the rest go by unit and name."""
    table = read_table(path)
    source, notes = table.source, []
    given = {_find(table.columns, name): _role(name, role) for name, role in columns.items()}
    roles: dict[str, Column] = {}
    for number, column in enumerate(table.columns):
        role = given.get(number) or _recognise(column, scenario)
        if number not in given and role in given.values():
            role = "ignore"
        if role == "ignore":
            notes += [f"Column {quoted(column.name)} is not used."] * (number not in given)
        elif role in roles:
            raise InputError(
                f"{source}: columns {quoted(roles[role].name)} and {quoted(column.name)} both look "
                f"like {role}; set one aside, as in --column {quoted(column.name + '=ignore')}"
            )
        else:
            roles[role] = column
    if "time" not in roles or len(roles) == 1:
        wanted = "speed, position or rope force" if "time" in roles else "time"
        raise InputError(
            f"{source} has no column of {wanted}; give each its unit in the header, as in "
            '"time [s],hook speed [m/s]"'
        )
    clock = roles.pop("time")
    time = clock.values("time")
    if len(back := np.flatnonzero(np.diff(time) <= 0)):
        raise InputError(
            f"{source}, line {clock.lines[back[0] + 1]}: the time does not rise; keep one stop in "
            "the file, with each instant once"
        )
    kept = (time >= window[0]) & (time <= window[1])
    if not LEAST_SAMPLES <= kept.sum() <= MAX_LOG_SAMPLES:
        raise InputError(
            f"{source} has {kept.sum()} samples to fit; give from {LEAST_SAMPLES} to "
            f"{MAX_LOG_SAMPLES} (it runs from {time[0]:g} s to {time[-1]:g} s; --start and --end "
            "choose a part)"
        )
    channels = []
    for role, column in roles.items():
        shaft = role.partition("/")[0]
        if shaft in _SHAFTS and getattr(scenario, shaft) is None:
            raise InputError(
                f"{source}, column {quoted(column.name)}: the scenario has no [{shaft}]; add it, "
                f"or say what the column is with --column {quoted(column.name + '=drum/speed')}"
            )
        if role == "rope/force" and "mass" in column.kinds:
            values = column.values("mass") * STANDARD_GRAVITY
            notes.append(f"Column {quoted(column.name)} is a mass, and is taken as its weight.")
        else:
            values = column.values(CHANNELS[role])
        if not np.ptp(values[kept]):
            raise InputError(
                f"{source}, column {quoted(column.name)} never changes; set it aside with "
                f"--column {quoted(column.name + '=ignore')}"
            )
        channels.append(Recorded(role, column.name, values[kept]))
    return Log(source, time[kept], channels, notes)


def _find(columns: list[Column], name: str) -> int:
    names = [column.name.casefold() for column in columns]
    text = str(name).strip().casefold()
    if names.count(text) == 1:
        return names.index(text)
    if text.isdecimal() and 1 <= int(text) <= len(columns):
        return int(text) - 1
    if text in names:
        raise InputError(f"two columns are called {quoted(text)}; give the number, counting from 1")
    remedy = suggestion(text, [quoted(name)[1:-1] for name in names])
    raise InputError(f"the log has no column {quoted(text)}; {remedy}")


def _role(name: str, role: str) -> str:
    try:
        return choose(role, ROLES)
    except InputError as error:
        raise InputError(f"column {quoted(str(name))} as {quoted(role)}: {error}") from None


def _recognise(column: Column, scenario: Scenario) -> str:
    """The role that the column's unit and name leave no doubt about."""
    name, kinds = column.name.casefold().replace("_", " "), column.kinds

    def says(stems: str) -> bool:
        return re.search(stems, name) is not None

    def doubt(cause: str, role: str) -> InputError:
        return InputError(
            f"{column.source}, column {quoted(column.name)}: {cause}; say what it is with --column "
            f"{quoted(f'{column.name}={role}')}, or set it aside with =ignore"
        )

    if name in CHANNELS:
        return name
    if "time" in kinds:
        return "time"
    if "angular_speed" in kinds:
        shafts = [shaft for shaft, stems in _SHAFTS.items() if says(stems)]
        if not shafts and not (scenario.motor or scenario.coupling or scenario.gearbox):
            shafts = ["drum"]
        if len(shafts) != 1:
            raise doubt("this may be the speed of the motor, coupling or drum", "motor/speed")
        return f"{shafts[0]}/speed"
    role = next((role for role, kind in CHANNELS.items() if kind in kinds), None)
    if role is None and "mass" in kinds:
        role = "rope/force"
    if role is None:
        if column.unit and not kinds:
            raise InputError(
                f"{column.source}, column {quoted(column.name)}: the unit {quoted(column.unit)} is "
                "unknown or ambiguous; write one such as s, m/s, mm, kN or rpm, or set the column "
                f"aside with --column {quoted(column.name + '=ignore')}"
            )
        if "frequency" in kinds:
            raise doubt("a frequency may count turns or radians, so write rpm", "motor/speed")
        return "ignore"
    if says(_ELSEWHERE) or any(map(says, _SHAFTS.values())):
        raise doubt("this may not be a value at the hook", role)
    reeved = scenario.rope is not None and scenario.rope.reeving > 1
    if role != "rope/force" and reeved and says(_ROPE) and not says(_HOOK):
        raise doubt(f"the rope moves {scenario.rope.reeving} times as far as the hook", role)
    return role
