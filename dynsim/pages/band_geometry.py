"""Where a band and its pads stand in a drawing."""

import math

import numpy as np

from dynsim.errors import InputError
from dynsim.output.pads import Floats, Pads

# Radii of the drawing, in rim radii; the longest bar ends at BAR_END.
BAND, BAR_START, BAR_END = 1.08, 1.12, 1.8


def require_band(pads: Pads, picture: str) -> None:
    if not pads.is_band:
        raise InputError(
            f"{picture} is drawn for a band brake, and {pads.name} is a {pads.brake.type} brake; "
            "use the table or the map"
        )


def pad_angles(pads: Pads) -> tuple[Floats, Floats]:
    """Where each pad is drawn, anticlockwise from the right, and half its arc.

    The band lies over the top of the rim, with its lever end on the right.
    """
    layout = pads.brake.layout
    pitches = 2 * np.minimum(layout.halves[:-1], layout.halves[1:])
    arcs = np.minimum(
        layout.lengths / layout.radius, 0.9 * np.maximum(pitches, layout.lengths / layout.radius)
    )
    return (math.pi - pads.brake.wrap) / 2 + layout.middles, arcs / 2


def rim_turn(pads: Pads, time: float | Floats) -> Floats | np.float64:
    """How far the rim has turned anticlockwise in the drawing."""
    return np.interp(time, pads.result.time, pads.rim("angle")) * (-1 if pads.self_energises else 1)
