"""Elastic links: shafts, backlash and ropes."""

from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Spring
from dynsim.kernels.jit.decorators import inlined
from dynsim.kernels.physics.curves import look_up
from dynsim.kernels.physics.strands import damp_waves

# A run ends before a rope is this short; the bound only keeps trial steps past that end finite.
SHORTEST_ROPE = 0.005


@inlined
def one_sided(elastic: float, viscous: float) -> float:
    """Force of a contact that starts from zero at first touch and never changes sign."""
    if elastic <= 0.0:
        return 0.0
    if viscous > elastic:
        return 2.0 * elastic
    return elastic + viscous if viscous > -elastic else 0.0


@inlined
def stretch_spring(machine: Machine, spring: Spring) -> None:
    """A spring's stretch and its rate, from the motion of its ends."""
    first, second = machine.bodies[spring.first], machine.bodies[spring.second]
    arm, travel = spring.arm, spring.arm * first.angle
    if spring.winding.count:
        arm, travel = look_up(machine, spring.winding, first.angle)
        travel -= look_up(machine, spring.winding, 0.0)[1]
    spring.present_arm, spring.travel, spring.travel_speed = arm, travel, arm * first.speed
    stretch = spring.preload + spring.sense * (travel - second.angle)
    speed = spring.sense * (arm * first.speed - second.speed)
    if spring.length > 0.0:
        top = machine.springs[spring.top]
        spring.remaining = max(1.0 - spring.sense * top.travel / spring.length, SHORTEST_ROPE)
        spring.shortening = spring.sense * top.travel_speed / spring.length
        # Rope winds on and off under its static tension, and takes that stretch with it.
        stretch -= spring.preload * (1.0 - spring.remaining)
    if spring.support:
        stretch += spring.support_arm * machine.bodies[spring.support].angle
        speed += spring.support_arm * machine.bodies[spring.support].speed
    spring.stretch, spring.stretch_speed = stretch, speed


@inlined
def spring_force(spring: Spring) -> tuple[float, float]:
    """The force at the stiffness of time 0, and the depth beyond any free play."""
    viscous = spring.damping * spring.stretch_speed + spring.wave_damping
    if not spring.has_gap:
        return spring.stiffness * spring.stretch + viscous, spring.stretch
    depth = spring.stretch - (spring.upper_flank if spring.side > 0.0 else spring.lower_flank)
    if spring.side == 0.0 or spring.side * depth <= 0.0:
        return 0.0, 0.0
    pressing = one_sided(spring.stiffness * spring.side * depth, spring.side * viscous)
    return spring.side * pressing, depth


@inlined
def apply_springs(machine: Machine) -> tuple[float, float]:
    """Add spring forces to the bodies. Returns the power put in and the power lost in damping."""
    for index in range(machine.spring_count):
        stretch_spring(machine, machine.springs[index])
    for index in range(machine.strand_count):
        damp_waves(machine, machine.strands[index])
    supplied = lost = 0.0
    for index in range(machine.spring_count):
        spring = machine.springs[index]
        first = machine.bodies[spring.first]
        force, depth = spring_force(spring)
        elastic = spring.stiffness * depth
        if spring.length > 0.0:
            inverse = 1.0 / spring.remaining
            force *= inverse
            elastic *= inverse
            supplied += elastic * spring.shortening * (0.5 * depth * inverse - spring.preload)
            first.torque += spring.present_arm * spring.weight_per_travel * spring.travel

        spring.force, spring.elastic, spring.energy = force, elastic, 0.5 * elastic * depth
        lost += (force - elastic) * spring.stretch_speed
        first.torque -= spring.sense * spring.present_arm * force
        machine.bodies[spring.second].torque += spring.sense * force
        if spring.support:
            machine.bodies[spring.support].torque -= spring.support_arm * force
    return supplied, lost
