"""Rigid groups: bodies tied by gears and stuck clutches, moving as one or held by friction."""

from dynsim.kernels.data.machine import Machine
from dynsim.kernels.data.parts import Body
from dynsim.kernels.jit.decorators import kernel

ITERATIONS = 60


@kernel
def gear_branch(body: Body, output: float) -> tuple[float, float]:
    """The gear law as input = gain x output + drag, both counted along the motion at the input.

    Losses always raise the input that is needed, so the larger of the two branches holds.
    """
    driving = (output + body.drag) / body.efficiency
    driven = (output + body.reverse_drag) * body.reverse_efficiency
    if driving >= driven:
        return 1.0 / body.efficiency, body.drag / body.efficiency
    return body.reverse_efficiency, body.reverse_drag * body.reverse_efficiency


@kernel
def accelerate(machine: Machine) -> float:
    """Accelerations and joint torques of the moving groups. Returns the power lost in gears.

    The torque that a tree needs is convex and piecewise linear in its acceleration, so solving on
    the present branches and choosing the branches anew ends after a few rounds.
    """
    count = machine.body_count
    lost = 0.0
    for _ in range(ITERATIONS):
        for index in range(1, count):
            body = machine.bodies[index]
            body.carried_inertia, body.joint_torque = body.inertia, -body.torque
        for index in range(count - 1, 0, -1):
            body = machine.bodies[index]
            if body.engaged:
                parent = machine.bodies[body.parent]
                gain = body.gain / body.ratio
                parent.carried_inertia += gain * body.carried_inertia / body.ratio
                parent.joint_torque += gain * body.joint_torque + body.direction * body.branch_drag
        settled, lost = True, 0.0
        for index in range(1, count):
            body = machine.bodies[index]
            if body.direction == 0.0:
                body.acceleration = 0.0
            elif not body.engaged:
                body.acceleration = -body.joint_torque / body.carried_inertia
                body.joint_torque = 0.0
            else:
                body.acceleration = machine.bodies[body.parent].acceleration / body.ratio
                body.joint_torque += body.carried_inertia * body.acceleration
                body.forward_required = body.backward_required = body.joint_torque
                if body.is_lossy:
                    output = body.direction * body.joint_torque / body.ratio
                    gain, drag = gear_branch(body, output)
                    if gain != body.gain or drag != body.branch_drag:
                        settled, body.gain, body.branch_drag = False, gain, drag
                    lost += (
                        ((gain - 1.0) * output + drag) * body.direction * body.speed * body.ratio
                    )
        if settled:
            break
    return lost


@kernel
def clutch_capacity(machine: Machine, body: Body) -> float:
    """What the stuck clutch above a body can pass; 0 for the first body of a group."""
    return machine.contacts[body.clutch].forward_capacity if body.engaged else 0.0


@kernel
def required_at_rest(machine: Machine, top: int, share: float) -> float:
    """The torque that keeps a subtree at rest while all its friction uses `share` of its capacity.

    A positive share resists forward motion.
    """
    group, end = machine.bodies[top].group, machine.bodies[top].subtree_end
    sense = 1.0 if share >= 0.0 else -1.0
    for index in range(top, end):
        body = machine.bodies[index]
        if body.group == group:
            capacity = body.forward_capacity if share >= 0.0 else body.backward_capacity
            body.utilisation, body.joint_torque = share, share * capacity - body.torque
    for index in range(end - 1, top, -1):
        body = machine.bodies[index]
        if body.group != group:
            continue
        need = body.joint_torque / body.ratio
        if body.is_clutched:
            capacity = clutch_capacity(machine, body)
            if abs(need) > capacity:
                need = capacity if need > 0.0 else -capacity
        elif body.is_lossy:
            gain, drag = gear_branch(body, sense * need)
            need += share * ((gain - 1.0) * sense * need + drag)
        machine.bodies[body.parent].joint_torque += need
    return machine.bodies[top].joint_torque


@kernel
def share_load(machine: Machine, top: int, delivered: float) -> None:
    """Find the one share of capacity with which a subtree at rest balances `delivered`."""
    share, miss = 0.0, required_at_rest(machine, top, 0.0) - delivered
    body = machine.bodies[top]
    other = 1.0 if miss < 0.0 else -1.0
    other_miss = (body.forward_required if miss < 0.0 else body.backward_required) - delivered
    close = 1e-13 * abs(miss)
    for _ in range(ITERATIONS):
        if abs(miss) <= close or miss == other_miss:
            break
        # False position, with the Illinois halving. Past breakaway it extrapolates, which keeps
        # the rates smooth for the step that crosses the event.
        better = share - miss * (share - other) / (miss - other_miss)
        better_miss = required_at_rest(machine, top, better) - delivered
        if abs(better) > 1.0:
            break
        if better_miss * miss < 0.0:
            other, other_miss = share, miss
        else:
            other_miss *= 0.5
        share, miss = better, better_miss


@kernel
def hold(machine: Machine) -> None:
    """Breakaway limits and the split of the load in every stuck group."""
    for top in range(1, machine.body_count):
        body = machine.bodies[top]
        if body.direction != 0.0:
            continue
        if not body.engaged:
            for side in range(2):
                required_at_rest(machine, top, 1.0 - 2.0 * side)
                for index in range(top, body.subtree_end):
                    member = machine.bodies[index]
                    if member.group == top and side == 0:
                        member.forward_required = member.joint_torque
                    elif member.group == top:
                        member.backward_required = member.joint_torque
            forward, backward = body.forward_required, -body.backward_required
            body.breakaway_margin = forward if forward < backward else backward
            delivered = 0.0
        elif body.is_clutched and abs(body.joint_torque) > clutch_capacity(machine, body):
            # The clutch cannot pass this side's share, so the brakes beyond it take the rest.
            delivered = clutch_capacity(machine, body) * (1.0 if body.joint_torque > 0.0 else -1.0)
        else:
            continue
        share_load(machine, top, delivered)
