"""The stops that a check runs: each load, each direction, each fault."""

from dataclasses import dataclass
from typing import Any

from dynsim.errors import InputError
from dynsim.scenario.keys import replaced
from dynsim.scenario.limits import Limits
from dynsim.scenario.schema import Scenario
from dynsim.scenario.timing import Fault, Trigger

ASSUMED_EMPTY_SHARE = 0.05
ASSUMED_OVERLOAD = 0.25
FAULTS = ("none", "scenario", "failed-brake")
_MOVING = {"lower": "lowering", "lift": "lifting"}


@dataclass(frozen=True)
class CheckLoad:
    """One of the three loads, and where its mass comes from. Without a mass it was not run."""

    name: str
    mass: float | None
    origin: str


@dataclass(frozen=True)
class Case:
    load: str
    direction: str
    fault: str  # one of FAULTS
    name: str
    scenario: Scenario


def limits_of(scenario: Scenario) -> Limits:
    return scenario.limits or Limits.model_construct()


def holding_brakes(scenario: Scenario) -> list[str]:
    """The friction brakes that every stop sets; a safety brake waits for something else."""
    return [name for name, brake in scenario.friction_brakes.items() if not _waits(brake.trigger)]


def _waits(trigger: Trigger | None) -> bool:
    return trigger is not None and trigger.time is None


def check_loads(scenario: Any) -> list[CheckLoad]:
    """The loads that `limits.loads` asks for."""
    limits, string = limits_of(scenario), scenario.string
    rated = CheckLoad("rated", scenario.load.mass, "load.mass")
    if limits.rated_load is not None:
        rated = CheckLoad("rated", limits.rated_load, "limits.rated_load")
    assert rated.mass is not None
    payload = rated.mass
    if limits.empty_load is not None:
        empty = CheckLoad("empty", limits.empty_load, "limits.empty_load")
        payload -= limits.empty_load
    elif string is not None:
        empty = CheckLoad("empty", min(scenario.load.mass, rated.mass), "load.mass")
        payload = max(rated.mass - scenario.load.mass, 0.0)
    elif scenario.counterweight is not None or scenario.load.incline is not None:
        # A conveyance may weigh half of the whole, and too light a guess would run away upward.
        empty = CheckLoad("empty", None, "give limits.empty_load, the conveyance's own mass")
    else:
        origin = f"assumed: {100 * ASSUMED_EMPTY_SHARE:g} % of rated; give limits.empty_load"
        empty = CheckLoad("empty", ASSUMED_EMPTY_SHARE * rated.mass, origin)
    if payload < 0:
        raise InputError(
            f"limits.empty_load = {empty.mass:g} kg is above the rated load, {rated.mass:g} kg "
            f"({rated.origin}); the rated load includes the hook block"
        )
    if limits.test_load is not None and limits.test_load < rated.mass:
        raise InputError(
            f"limits.test_load = {limits.test_load:g} kg is below the rated load, "
            f"{rated.mass:g} kg ({rated.origin}); give the whole mass, not the overload"
        )
    if string is not None:
        payload += (
            string.mass_per_metre * string.length + string.end_mass
        ) * string.buoyancy_factor
    origin = f"assumed: {100 * ASSUMED_OVERLOAD:g} % more payload; give limits.test_load"
    test = CheckLoad("test", rated.mass + ASSUMED_OVERLOAD * payload, origin)
    if limits.test_load is not None:
        test = CheckLoad("test", limits.test_load, "limits.test_load")
    return [load for load in (empty, rated, test) if load.name in limits.loads]


def plan_cases(scenario: Scenario, loads: list[CheckLoad]) -> list[Case]:
    """A fault is not added to an overload, nor one fault to another."""
    sound = _sound_faults(scenario)
    variants = [("none", "", sound)]
    if scenario.faults:
        variants.append(("scenario", ", fault " + " and ".join(scenario.faults), scenario.faults))
    for name in _failing_brakes(scenario):
        failure = Fault.model_construct(type="brake-failure", brake=name)
        variants.append(("failed-brake", f", {name} failed", {**sound, "failure": failure}))
    cases = []
    for fault, words, faults in variants:
        for load in loads:
            if load.mass is None or (load.name == "test" and fault != "none"):
                continue
            loaded = replaced(replaced(scenario, "faults", faults), "load.mass", load.mass)
            if load.name == "empty":
                loaded = replaced(loaded, "string", None)
            for direction in limits_of(scenario).directions:
                name = f"{load.name}, {_MOVING[direction]}{words}"
                moving = replaced(loaded, "stop.direction", direction)
                cases.append(Case(load.name, direction, fault, name, moving))
    return cases


def _sound_faults(scenario: Scenario) -> dict[str, Fault]:
    """A hoist that only its fault would stop is stopped, when sound, by cutting the power."""
    running_on = scenario.motor is not None and _waits(scenario.motor.trigger)
    if scenario.faults and (running_on or not holding_brakes(scenario)):
        return {"power": Fault.model_construct(type="power-loss")}
    return {}


def _failing_brakes(scenario: Scenario) -> list[str]:
    """Each brake whose failure leaves a friction brake, since no other kind can hold a load."""
    rubbing = scenario.friction_brakes
    names = list(scenario.brakes)
    if _sound_faults(scenario):  # a power loss has already taken out what it releases
        names = [name for name, brake in rubbing.items() if brake.on_power_loss != "releases"]
    return [name for name in names if set(rubbing) - {name}]


def case_notes(scenario: Scenario) -> list[str]:
    """What was taken, and what the cases leave out."""
    limits, notes = limits_of(scenario), []
    for key, asked, count in (("loads", limits.loads, 3), ("directions", limits.directions, 2)):
        if len(asked) < count:
            notes.append(f"Only {' and '.join(asked)} was run, as limits.{key} asks.")
    if len(scenario.friction_brakes) == 1:
        notes.append("There is one friction brake, so no stop is run with it failed.")
    if scenario.faults and _failing_brakes(scenario):
        notes.append("No stop has both a failed brake and the scenario's own faults.")
    if scenario.string is not None:
        notes.append("The string hangs below the rated and test loads, but not the empty one.")
    if _sound_faults(scenario):
        notes.append(
            "The stop command alone would not stop this hoist, so the stops without its faults "
            "begin with a power loss."
        )
    holding = holding_brakes(scenario)
    if waiting := [name for name in scenario.friction_brakes if name not in holding]:
        notes.append(f"Brake factors leave out what waits for a trigger: {', '.join(waiting)}.")
    if scenario.motor is not None and scenario.motor.torque_table is not None:
        notes.append("The same motor.torque_table acts at every load and in both directions.")
    if scenario.duty is not None:
        notes.append("Each stop starts at the brake's given temperature; see `dynsim duty`.")
    return notes
