"""The probes on a hoist, and the figures that are read from them after one stop or many."""

import functools
import math
from collections.abc import Callable
from typing import Any, NamedTuple

from dynsim.kernels import codes
from dynsim.model.chain import Part
from dynsim.model.hoist import Hoist, link_quantity
from dynsim.model.packing import Packed
from dynsim.model.record import cell
from dynsim.model.ropes import Hung
from dynsim.scenario.cases import Number, larger, smaller, where

Reader = Callable[[int], Number]  # a cell's value at the end of the run, or of each run
UNLOADED_MARGIN = 1e12  # a margin above this means that there is nothing to hold


class Tension(NamedTuple):
    """The extremes of one rope's force, in all its falls together."""

    lowest: Number  # at either end; 0 if any part of it goes slack
    highest: Number
    at_end: Number  # the highest at the conveyance


def machine_cell(name: str) -> int:
    return cell("", 0, name)


def energy_figures(read: Reader) -> dict[str, Number]:
    names = ("released", "supplied", "friction", "gears", "damping", "impact")
    figures = {f"energy.{name}": read(machine_cell(f"energy.{name}")) for name in names}
    figures["energy_residual"] = read(machine_cell("energy.residual"))
    figures["end_time"] = read(machine_cell("time"))
    return figures


class Measures:
    """A hoist, packed, with a probe on each quantity whose extremes are reported."""

    def __init__(self, hoist: Hoist) -> None:
        self.hoist = hoist
        self.packed: Packed = hoist.pack()
        self._probes: dict[int, int] = {}
        packed = self.packed
        smooth = [packed.cell(hoist.hook, name) for name in ("angle", "speed")]
        smooth += [packed.cell(hung.end, "acceleration") for hung in hoist.hung]
        smooth += [packed.cell(link, link_quantity(link)) for link in hoist.shafts.values()]
        smooth += [each for hung in hoist.hung for each in self.rope_cells(hung)]
        # An elastic band's steps are so short that its peaks need no search inside them.
        rattling: list[int] = []
        for part in hoist.brakes.values():
            elastic = part.fields.get("kind") == codes.ELASTIC_BAND
            cells = rattling if elastic else smooth
            cells.append(packed.cell(part, "torque"))
            if part.pads:
                cells.append(packed.cell(part, "slip"))
                forces = packed.pad_cells(part, "normal_force")
                if elastic:  # the kernels expect each pad's penetration right after its force
                    pairs = zip(forces, packed.pad_cells(part, "penetration"), strict=True)
                    forces = [each for pair in pairs for each in pair]
                cells += forces + packed.pad_cells(part, "torque")
            if part.fields.get("is_heated"):
                cells.append(packed.cell(part, "heat.rim_temperature"))
                cells += packed.pad_cells(part, "temperature")
                cells += packed.pad_cells(part, "flash_temperature")
        smooth = list(dict.fromkeys(smooth))
        for watched in smooth + rattling:
            self._probes[watched] = packed.add_probe(watched)
        packed.record.put("", 0, {"refined_count": len(smooth)})
        for part in hoist.brakes.values():
            for place, watched in enumerate(
                packed.pad_cells(part, "normal_force") if part.pads else ()
            ):
                packed.record.put(
                    "pads", packed.first_pad[part] + place, {"probe": self._probes[watched]}
                )

    def rope_cells(self, hung: Hung) -> list[int]:
        """A rope's force at its conveyance and, if it has mass, at its top."""
        cells = [self.packed.cell(hung.bottom, link_quantity(hung.bottom))]
        return cells + ([self.packed.cell(hung.strand, "top_force")] if hung.strand else [])

    def probe_cell(self, watched: int, name: str) -> int:
        """Where a watched cell's "high", "low", "interval_high" and so on are kept."""
        return cell("probes", self._probes[watched], name)

    def extremes(self, read: Reader, watched: int) -> tuple[Number, Number]:
        return read(self.probe_cell(watched, "low")), read(self.probe_cell(watched, "high"))

    def size(self, read: Reader, watched: int) -> Number:
        low, high = self.extremes(read, watched)
        return larger(high, -low)

    def figures(self, read: Reader) -> dict[str, Number]:
        """The numbers of the summary, by dotted key. NaN stands for one that does not exist."""
        hoist, packed, statics = self.hoist, self.packed, self.hoist.statics
        lifting = statics.direction > 0
        lowest, highest = self.extremes(read, packed.cell(hoist.hook, "angle"))
        sinking, rising = self.extremes(read, packed.cell(hoist.hook, "acceleration"))
        ropes = self.tensions(read)
        least, peak = self.extremes(read, self.rope_cells(hoist.hung[0])[0])
        time = read(machine_cell("stop.braking_time"))
        margin = read(machine_cell("stop.holding_margin"))
        factors = [
            rope.at_end / where(side.weight > 0, side.weight, math.nan)
            for side, rope in zip(statics.sides, ropes, strict=True)
        ]
        accelerations = (packed.cell(hung.end, "acceleration") for hung in hoist.hung)
        most = _largest([rope.highest for rope in ropes])
        figures = {
            "initial_speed": statics.hook_speed,
            "final_stop_time": read(machine_cell("stop.final_stop_time")),
            "stopping_distance": highest - lowest,
            "peak_acceleration": _largest([self.size(read, each) for each in accelerations]),
            "highest_rope_force": most,
            "lowest_rope_force": functools.reduce(smaller, [rope.lowest for rope in ropes]),
            "highest_dynamic_factor": _largest(factors),
            "braking_time": time,
            "braking_distance": read(machine_cell("stop.braking_distance")),
            "peak_travel": highest if lifting else -lowest,
            "final_position": read(packed.cell(hoist.hook, "angle")),
            "peak_speed": self.size(read, packed.cell(hoist.hook, "speed")),
            "peak_deceleration": larger(-sinking if lifting else rising, 0.0),
            "mean_deceleration": statics.hook_speed / where(time > 0, time, math.nan),
            "peak_rope_force": peak,
            "min_rope_force": least,
            "dynamic_factor": factors[0],
            # A stop can both haul in and pay out, so the peak gets the larger, lifting, share.
            "peak_line_force": most / (statics.falls * statics.lifting_efficiency),
            "holding_margin": where(margin < UNLOADED_MARGIN, margin, math.inf),
        }
        for name, link in hoist.shafts.items():
            figures[f"shafts.{name}.peak_torque"] = self.size(
                read, packed.cell(link, link_quantity(link))
            )
        for name, part in hoist.brakes.items():
            own = self._brake_figures(read, name, part)
            figures.update({f"brakes.{name}.{key}": value for key, value in own.items()})
        return {**figures, **energy_figures(read)}

    def tensions(self, read: Reader) -> list[Tension]:
        """Of the load's rope, then of the counterweight's."""
        found = []
        for side, hung in zip(self.hoist.statics.sides, self.hoist.hung, strict=True):
            (low, high), *top = (self.extremes(read, each) for each in self.rope_cells(hung))
            if side.stiffness is None and side.sense < 0:  # a rigid link's force has a direction
                low, high = -high, -low
            rope = Tension(low, high, high)
            if hung.strand is not None:
                is_slack = read(self.packed.cell(hung.strand, "went_slack")) > 0
                lowest = where(is_slack, 0.0, smaller(low, top[0][0]))
                rope = Tension(lowest, larger(high, top[0][1]), high)
            found.append(rope)
        return found

    def pad_peaks(self, read: Reader, part: Part, quantity: str) -> list[Number]:
        return [self.size(read, watched) for watched in self.packed.pad_cells(part, quantity)]

    def _brake_figures(self, read: Reader, name: str, part: Part) -> dict[str, Number]:
        packed = self.packed
        # A drive's torque and work count as put in; a contact's, as taken out.
        sign = -1.0 if part.array == "drives" else 1.0
        figures = {
            "peak_torque": self.size(read, packed.cell(part, "torque")),
            "energy": sign * read(packed.cell(part, "work")),
            "impulse": sign * self.hoist.statics.direction * read(packed.cell(part, "impulse")),
        }
        if not part.pads:
            return figures
        design: Any = self.hoist.designs[name]
        force = _largest(self.pad_peaks(read, part, "normal_force"))
        figures["peak_sliding_speed"] = self.size(read, packed.cell(part, "slip")) * design.radius
        figures["peak_pad_force"] = force
        if design.pad_area is not None:
            figures["peak_pressure"] = design.pressure(force)
        if part.fields.get("is_heated"):
            figures["peak_temperature"] = _largest(self.pad_peaks(read, part, "flash_temperature"))
            figures["peak_surface_temperature"] = _largest(
                self.pad_peaks(read, part, "temperature")
            )
            figures["peak_rim_temperature"] = self.size(
                read, packed.cell(part, "heat.rim_temperature")
            )
            figures["peak_wear"] = _largest([read(each) for each in packed.pad_cells(part, "wear")])
        return figures


def _largest(values: list[Number]) -> Number:
    return functools.reduce(larger, values)
