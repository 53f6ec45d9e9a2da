"""The warnings of a single stop, for arrays of cases: each is a bit, a word and a clause."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from dynsim.model.hoist import link_quantity
from dynsim.result.sweep_terms import VOID_WORD
from dynsim.studies.advice import DOUBTFUL_RESIDUAL
from dynsim.studies.measures import Measures, Reader

WARNINGS = {
    VOID_WORD: "the rigid rope would have to push, so the numbers do not hold and count as "
    "unknown; give it a stiffness (rope.stiffness)",
    "slack-rope": "a rope goes slack",
    "slides-again": "the brake slides after the first standstill; see final_stop_time",
    "rigid-jam": "the jam stops the rigid drive in an instant, so the shaft torques leave out that "
    "blow; give gearbox.stiffness",
    "damper-blow": "the jam or snag meets the damper of the rope's end section, which overstates "
    "the first peak of force; set rope.damping_ratio = 0 to see the elastic wave alone",
    "stiff": "a very stiff or light link sent the run to a stiff method, which may understate that "
    "link's peak force; give it a real stiffness and inertia, or make it rigid",
    "energy": "the energy balance misses by over 0.1 %; lower solver.tolerance",
    "pressure": "a lining's pressure limit is passed",
    "temperature": "a lining's temperature limit is passed",
    "sliding-speed": "a lining's speed limit is passed",
    "beyond-table": "the stop goes beyond a friction law's table, whose end value was used there; "
    "extend the table",
    "ignored-keys": 'rigid contact ignores keys of the band; set contact = "elastic"',
}
BITS = {word: 1 << place for place, word in enumerate(WARNINGS)}
VOID = BITS[VOID_WORD]
_ELASTIC_ONLY = ("clearance", "rim", "pad_thicknesses", "missing_pads", "band_slack", "elastic")


def warning_bits(measures: Measures, read: Reader, figures: dict[str, Any]) -> Any:
    bits = 0
    for word, applies in _conditions(measures, read, figures):
        bits = bits | BITS[word] * np.asarray(applies, bool)
    return bits


def words_of(bits: int) -> str:
    return " ".join(word for word, bit in BITS.items() if bits & bit)


def _conditions(
    measures: Measures, read: Reader, figures: dict[str, Any]
) -> Iterator[tuple[str, Any]]:
    hoist, scenario = measures.hoist, measures.hoist.scenario
    faults = {fault.type for fault in scenario.faults.values()}
    for side, hung in zip(hoist.statics.sides, hoist.hung, strict=True):
        cell = measures.packed.cell(hung.bottom, link_quantity(hung.bottom))
        low, high = measures.extremes(read, cell)
        if side.stiffness is None:
            yield VOID_WORD, (low if side.sense > 0 else -high) < -1e-9 * abs(side.weight)
        else:
            yield "slack-rope", (low <= 0) & (side.weight > 0)
        if side.masses and faults & {"jammed-drum", "snagged-hook"}:
            yield (
                "damper-blow",
                2 * side.masses * side.damping > (side.stiffness * side.mass) ** 0.5,
            )
    yield "slides-again", figures["final_stop_time"] > 1.01 * figures["braking_time"]
    is_rigid = "gearbox" in hoist.shafts and hoist.shafts["gearbox"].array == "gears"
    yield "rigid-jam", is_rigid and "jammed-drum" in faults
    yield "energy", figures["energy_residual"] > DOUBTFUL_RESIDUAL
    for name, brake in scenario.friction_brakes.items():
        pressure, flash, surface, speed = (
            figures.get(f"brakes.{name}.peak_{quantity}")
            for quantity in ("pressure", "temperature", "surface_temperature", "sliding_speed")
        )
        for word, value, limit in (
            ("pressure", pressure, brake.pressure_limit),
            ("temperature", flash, brake.temperature_limit),
            ("sliding-speed", speed, brake.speed_limit),
        ):
            if value is not None and limit is not None:
                yield word, value > limit
        if (law := brake.friction_law) is not None:
            mean = (0.0 if pressure is None else pressure) / hoist.designs[name].peak_over_mean
            hottest = brake.temperature if surface is None else surface
            for rows, low, high in (
                (law.speed_table, 0.0, speed),
                (law.pressure_table, mean, mean),
                (law.temperature_table, brake.temperature, hottest),
            ):
                if rows is not None:
                    yield "beyond-table", (low < rows[0][0]) | (high > rows[-1][0])
        if brake.type == "band" and brake.contact == "rigid":
            given = any(getattr(brake, key) is not None for key in _ELASTIC_ONLY)
            yield "ignored-keys", (brake.thickness_scatter > 0) | (given or brake.beam != "free")
