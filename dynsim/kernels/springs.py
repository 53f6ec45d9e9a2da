"""Elastic links: shafts, backlash and ropes."""

from dynsim.kernels.compiling import inlined
from dynsim.kernels.curves import look_up
from dynsim.kernels.layout import Machine

# A run ends before a rope is this short; the bound only keeps trial steps past that end finite.
SHORTEST_ROPE = 0.005


@inlined
def one_sided(stiffness: float, damping: float, depth: float, speed: float) -> float:
    """Force of a contact that starts from zero at first touch and never changes sign."""
    if depth <= 0.0:
        return 0.0
    elastic = stiffness * depth
    viscous = damping * speed
    if viscous > elastic:
        return 2.0 * elastic
    return elastic + viscous if viscous > -elastic else 0.0


@inlined
def apply_springs(machine: Machine) -> tuple[float, float]:
    """Add spring forces to the bodies. Returns the power put in and the power lost in damping."""
    supplied = lost = 0.0
    for index in range(machine.spring_count):
        spring = machine.springs[index]
        first = machine.bodies[spring.first]
        second = machine.bodies[spring.second]
        arm, travel = spring.arm, spring.arm * first.angle
        if spring.winding.count:
            arm, travel = look_up(machine, spring.winding, first.angle)
            travel -= look_up(machine, spring.winding, 0.0)[1]
        stretch = spring.preload + spring.sense * (travel - second.angle)
        speed = spring.sense * (arm * first.speed - second.speed)
        remaining, shortening = 1.0, 0.0
        if spring.length > 0.0:
            spring.travel, spring.travel_speed = travel, arm * first.speed
            top = machine.springs[spring.top]
            remaining = max(1.0 - spring.sense * top.travel / spring.length, SHORTEST_ROPE)
            shortening = spring.sense * top.travel_speed / spring.length
            # Rope winds on and off under its static tension, and takes that stretch with it.
            stretch -= spring.preload * (1.0 - remaining)
        if spring.support:
            stretch += spring.support_arm * machine.bodies[spring.support].angle
            speed += spring.support_arm * machine.bodies[spring.support].speed

        depth = stretch
        if spring.has_gap:
            depth -= spring.upper_flank if spring.side > 0.0 else spring.lower_flank
            if spring.side * depth > 0.0:
                force = spring.side * one_sided(
                    spring.stiffness, spring.damping, spring.side * depth, spring.side * speed
                )
            else:
                depth = force = 0.0
        else:
            force = spring.stiffness * stretch + spring.damping * speed
        elastic = spring.stiffness * depth

        if spring.length > 0.0:
            force /= remaining
            elastic /= remaining
            supplied += elastic * shortening * (0.5 * depth / remaining - spring.preload)
            first.torque += arm * spring.weight_per_travel * travel

        spring.stretch, spring.force, spring.elastic = stretch, force, elastic
        spring.energy = 0.5 * elastic * depth
        lost += (force - elastic) * speed
        first.torque -= spring.sense * arm * force
        second.torque += spring.sense * force
        if spring.support:
            machine.bodies[spring.support].torque -= spring.support_arm * force
    return supplied, lost
