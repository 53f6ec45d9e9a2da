"""Ropes on a friction wheel: their grip, and their place in the chain."""

import numpy as np

from dynsim import formulas
from dynsim.casewise import larger, or_default, smaller, where
from dynsim.model.hoist.ropes import moving_body
from dynsim.model.hoist.statics import Statics
from dynsim.model.parts import Assembly, Contact, Mass

# Between two elastic ropes the piece on the wheel needs a mass. It takes this part of the hanging
# mass, which the wheel gives up.
ON_THE_WHEEL = 1e-3


def grip_exponent(
    statics: Statics, friction: float | None = None, is_stalled: bool = False
) -> float:
    """The effective friction times the wrap. `friction` replaces that of the scenario."""
    traction = statics.scenario.traction
    if (friction := or_default(friction, traction.friction)) is None:
        friction = formulas.lift_braking_friction(statics.hook_speed * statics.rope.reeving)
    if (groove := traction.groove) is not None:
        # Stalled ropes must slip even in a new groove, which grips best.
        groove = "hardened-v" if is_stalled and groove == "v" else groove
        undercut = or_default(traction.undercut, 0.0)
        friction = friction * formulas.groove_factor(groove, traction.groove_angle, undercut)
    return friction * traction.wrap


def grip_share(statics: Statics) -> float:
    """The most by which the two tensions can differ, as a part of their sum."""
    return np.tanh(grip_exponent(statics) / 2)


def held_unbalance(statics: Statics, travel: float) -> float:
    """The unbalance at the hook that the wheel can hold, once the load has risen that far."""
    pulls = (statics.pull(side, statics.falling, travel) for side in statics.sides)
    return grip_share(statics) * sum(pulls)


def tension_ratio(statics: Statics, direction: float, deceleration: float = 0.0) -> float:
    """The larger tension at the wheel over the smaller, with rigid ropes that do not slip."""
    one, other = (statics.pull(s, direction, 0.0, -direction * deceleration) for s in statics.sides)
    low = smaller(one, other)
    return where(low > 0, larger(one, other) / where(low > 0, low, 1.0), np.inf)


def slip_deceleration(statics: Statics) -> float:
    """The one at which rigid ropes start to slip in this stop; below 0 if they always do."""
    way, limit = statics.direction, np.exp(grip_exponent(statics))
    falling, rising = statics.sides if way < 0 else statics.sides[::-1]

    def spare(deceleration: float) -> float:
        pulls = [statics.pull(side, way, 0.0, -way * deceleration) for side in (falling, rising)]
        return limit * pulls[1] - pulls[0]

    return spare(0.0) / (spare(0.0) - spare(1.0))


def ropes_on_wheel(assembly: Assembly, statics: Statics, wheel: Mass) -> Contact:
    """The contact of a new body, from which both sides hang with their own inertia."""
    is_elastic = statics.sides[0].stiffness is not None
    own = ON_THE_WHEEL * statics.hanging_mass * statics.arm**2 * is_elastic
    wheel.inertia = larger(statics.scenario.drum.moment - own, statics.scenario.drum.moment / 2)
    ropes = assembly.add(moving_body(statics, "ropes on the wheel", own, 1 / statics.arm))
    contact = Contact("traction", ropes, full_torque=grip_share(statics), driver=wheel)
    contact.is_traction = True
    return assembly.add(contact)
