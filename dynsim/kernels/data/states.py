"""Where each part's states lie in the state vector.

The bodies come first, each with its angle and speed. Every other part is given a run of states when
it is packed, and the offsets below count from the start of that run.
"""

from dynsim.kernels.data.codes import THERMAL_NODES
from dynsim.kernels.jit.decorators import inlined

POSITION, SPEED, BODY_STATES = range(3)
# Of a drive, the first two. Of a contact, all three, then each pad's impulse, then each pad's work.
WORK, IMPULSE, REGULATOR, PAD_STATES = range(4)
DRIVE_STATES = 2
# Of the energy balance.
SUPPLIED, DAMPED, GEAR_LOSS, COOLED, ENERGY_STATES = range(5)
# Of an elastic band: blocks of one value for each pad, then the lever and each band's anchor.
RADIAL, RADIAL_SPEED, ALONG, ALONG_SPEED, SHEAR, NORMAL_IMPULSE, BLOCKS = range(7)


@inlined
def angle_index(body: int) -> int:
    """The ground, body 0, has no states."""
    return BODY_STATES * (body - 1)


@inlined
def speed_index(body: int) -> int:
    return angle_index(body) + SPEED


@inlined
def motion_states(body_count: int) -> int:
    """How many states the bodies have in all."""
    return angle_index(body_count)


@inlined
def lever_index(pads: int) -> int:
    """Of an elastic band's lever. Here and below, `pads` are those of all the bands together."""
    return BLOCKS * pads


@inlined
def anchor_index(pads: int, band: int) -> int:
    return BLOCKS * pads + BODY_STATES * (1 + band)


@inlined
def band_states(pads: int, bands: int) -> int:
    return BLOCKS * pads + BODY_STATES * (1 + bands)


def contact_states(pads: int) -> int:
    return PAD_STATES + 2 * pads


def heat_states(pads: int, bands: int) -> dict[str, int]:
    """The runs of a heated brake, in their order. A duty carries them all from stop to stop."""
    return {
        "lining.state": THERMAL_NODES * pads,
        "pass_state": pads,
        "rim.state": THERMAL_NODES * bands,
        "wear_state": pads,
    }
