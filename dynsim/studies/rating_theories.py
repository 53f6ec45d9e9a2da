"""One brake under every theory that applies, at the same force and its plain friction."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

from dynsim import formulas
from dynsim.model.brake_types import Design, band_tension, design_brake

Figures = dict[str, Any]

_THEORIES = {
    "shoe": formulas.SHOE_THEORIES,
    "disc": formulas.DISC_THEORIES,
    "enveloping": ("exact", "approximate"),
}


def pinned(brake: Any, design: Design, **changes: Any) -> Any:
    """A changed brake with no friction law, which keeps the keys that its design worked out."""
    sources = "torque", "efficiency", "force_offset"
    keys = {name: None for name in sources if name in type(brake).model_fields}
    return brake.model_copy(update={**keys, "friction_law": None, **design.solved, **changes})


def theory_table(name: str, brake: Any, design: Design) -> Figures:
    """Dotted keys under "theories". A theory that has no answer gets the reason as its `note`."""
    rows: dict[str, Callable[[], Figures]] = {}
    if brake.type == "band":
        if brake.pads_on == "band":
            rows["discrete-pads"] = partial(_of_design, design)
        rows["euler"] = partial(_euler, brake, design)
        rows["voznyi"] = partial(_voznyi, brake, False)
        rows["voznyi-lower-limit"] = partial(_voznyi, brake, True)
    for theory in _THEORIES.get(brake.type, ()):
        if theory != "uneven-wear" or brake.theory == theory:
            rows[theory] = partial(_by_key, name, brake, design, theory)
    flat = {}
    for theory, row in rows.items():
        figures: Figures = {"lowering_torque": None, "lifting_torque": None}
        try:
            figures.update(row())
        except ValueError as error:
            figures["note"] = str(error)
        flat.update({f"theories.{theory}.{key}": value for key, value in figures.items()})
    return flat


def _of_design(design: Design) -> Figures:
    figures = {"lowering_torque": design.lowering_torque, "lifting_torque": design.lifting_torque}
    if design.pad_area is not None and design.peak_forces is not None:
        figures["peak_pressure"] = design.pressure(max(design.peak_forces))
    return figures


def _by_key(name: str, brake: Any, design: Design, theory: str) -> Figures:
    even = {"wear_ratio": None} if brake.type == "disc" and theory != "uneven-wear" else {}
    return _of_design(design_brake(name, pinned(brake, design, theory=theory, **even)))


def _euler(brake: Any, design: Design) -> Figures:
    if brake.pads_on == "rim":
        return _of_design(design)
    lowering, lifting = design.handbook_torques
    if math.isnan(lowering + lifting):
        raise ValueError("by Euler's tension ratio the lever self-locks")
    return {"lowering_torque": lowering, "lifting_torque": lifting}


def _voznyi(brake: Any, lower_limit: bool) -> Figures:
    """His laws are for the self-energising direction, from the tension at the slack end."""
    rim, padded = brake.diameter / 2, brake.pads_on == "band"
    band = band_tension(brake, brake.self_energising, padded), brake.friction
    if padded:
        torque = formulas.voznyi_inner_torque(
            *band, rim, brake.wrap, thickness=brake.pad_thickness, lower_limit=lower_limit
        )
    else:
        radius = rim + brake.pad_thickness
        torque = formulas.voznyi_outer_torque(*band, radius, brake.wrap, lower_limit=lower_limit)
    key = "lowering_torque" if brake.self_energising == "lower" else "lifting_torque"
    return {key: brake.bands * torque, "note": "not an equilibrium law; for comparison only"}
