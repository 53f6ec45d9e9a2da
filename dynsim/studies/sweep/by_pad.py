"""A sweep's figures for each pad. While it runs, each is a figure with a name of its own."""

from collections.abc import Mapping
from functools import partial

import numpy as np
from numpy.typing import NDArray

from dynsim.errors import InputError
from dynsim.kernels.jit.dtypes import Floats
from dynsim.model.hoist.assembly import Hoist
from dynsim.output.data import Series
from dynsim.output.sweep import BY_PAD, PAD_PERCENTILES
from dynsim.studies.stop.histories import pad_axes, pad_numbers
from dynsim.studies.stop.probes import Reader, StopProbes
from dynsim.studies.sweep.plan import SweepPlan

MARK = "#"  # between the name of an array and a pad's number in it
_SET_THE_PADS = ("pads", "bands", "pairs", "shoes", "type")
Shapes = dict[str, tuple[int, int]]  # by brake: its bands, and the pads on each


def pad_shapes(hoist: Hoist, plan: SweepPlan) -> Shapes:
    for key in plan.columns:
        if key.startswith("brakes.") and key.split(".")[-1] in _SET_THE_PADS:
            raise InputError(
                f"figures by pad need the same pads in every case, but {key} is varied"
            )
    parts = hoist.friction_brakes.items()
    shapes = {name: (part.bands, len(part.pads) // part.bands) for name, part in parts if part.pads}
    if not shapes:
        raise InputError("no brake has pads; only bands, shoes and discs do")
    return shapes


def pad_figures(probes: StopProbes, read: Reader) -> dict[str, float]:
    figures, way = {}, probes.hoist.statics.direction
    for name, part in probes.hoist.friction_brakes.items():
        final, peak = (partial(each, read, part) for each in (probes.pad_finals, probes.pad_peaks))
        own = {
            "peak_normal_force": peak("normal_force"),
            "braking_impulse": [way * each for each in final("braking_impulse")],
            "energy": final("work"),
        }
        if part.heat is not None:
            own |= {"peak_temperature": peak("flash_temperature"), "wear": final("wear")}
        for quantity, values in own.items():
            for number, value in enumerate(values):
                figures[f"brakes/{name}/pad_{quantity}{MARK}{number}"] = value
    return figures


def pad_series(
    shapes: Shapes, columns: Mapping[str, Floats], is_held: NDArray[np.bool_]
) -> dict[str, Series]:
    """Arrays by case, band and pad, and their percentiles over the cases that are held."""
    about = "Per cent of the held cases that lie below"
    series = {"percentile": Series(np.array(PAD_PERCENTILES), "1", about, ("percentile",))}
    for name, shape in shapes.items():
        group, count = f"brakes/{name}", shape[0] * shape[1]
        series.update(pad_numbers(group, shape[0], count))
        for quantity, (unit, label) in BY_PAD.items():
            key = f"{group}/pad_{quantity}"
            if f"{key}{MARK}0" not in columns:
                continue
            values = np.stack([columns[f"{key}{MARK}{n}"] for n in range(count)], axis=-1)
            values, axes = values.reshape(-1, *shape), pad_axes(group)
            known = values[is_held & ~np.isnan(values).any(axis=(1, 2))]
            known = known if len(known) else np.full((1, *shape), np.nan)
            spread = np.percentile(known, PAD_PERCENTILES, axis=0)
            series[key] = Series(values, unit, label, ("case", *axes))
            series[f"{key}_percentiles"] = Series(spread, unit, label, ("percentile", *axes))
    return series
