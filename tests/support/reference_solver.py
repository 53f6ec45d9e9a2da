"""A second solver for the cases of tests/cases/expected.json. It shares no code with dynsim.

    python tests/support/reference_solver.py CASE.toml ["KEY=VALUE" ...]

It knows a rigid hoist with losses, and an elastic one without. Either has one brake. Speeds are
positive along the initial motion, and the motor lets go at time 0.
"""

import json
import math
import sys
import tomllib
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

G = 9.80665
LONGEST, SETTLING = 20.0, 1.0  # s
UNITS = {"mm": 1e-3, "t": 1e3, "rpm": math.pi / 30, "deg": math.pi / 180}
UNITS |= dict.fromkeys(("s", "m/s", "kg*m^2", "N", "N*m", "N*m*s/rad"), 1.0)
UNITS |= dict.fromkeys(("kN", "kN*m/rad", "kN*m*s/rad", "kN*s/m"), 1e3)
UNITS |= dict.fromkeys(("MN/m", "MN*m/rad"), 1e6)
ACCURACY = {"method": "DOP853", "rtol": 1e-11, "atol": 1e-12, "max_step": 0.01}


def read(path, changes):
    """Dotted keys in SI. The keys of the brake start with "brake."."""
    data = tomllib.loads(Path(path).read_text(encoding="utf-8"))
    ((name, data["brake"]),) = data.pop("brakes").items()
    flat = {
        f"{part}.{key}": keys[key] for part, keys in data.items() if part != "name" for key in keys
    }
    flat |= {key.replace(f"brakes.{name}.", "brake."): value for key, value in changes.items()}
    for key, value in flat.items():
        if isinstance(value, str) and value[0].isdigit():
            number, unit = value.split()
            flat[key] = float(number) * UNITS[unit]
    return {**flat, "brake.name": name, "way": 1 if flat["stop.direction"] == "lift" else -1}


def full_torque(h):
    if h["brake.type"] == "torque":
        return h["brake.torque"]
    friction, radius, wrap = h["brake.friction"], h["brake.diameter"] / 2, h["brake.wrap"]
    if h["brake.type"] == "shoe":
        # A cosine pressure: the sum of its size, over the sum of its part along the force.
        gain = 2 * math.sin(wrap / 2) / ((wrap + math.sin(wrap)) / 2)
        gain = {"flat": 1, "long-shoe": gain, "bondarenko": 1 / gain}[h["brake.theory"]]
        return 2 * h["brake.force"] * gain * friction * radius
    # Pad by pad from the lever: normal = (in + out) sin, and friction = (out - in) cos.
    half = wrap / h["brake.pads"] / 2
    rubbing, tension, torque = -h["way"] * friction, h["brake.force"], 0.0
    for _ in range(h["brake.pads"]):
        sine, cosine = math.sin(half), math.cos(half)
        leaving = tension * (cosine + rubbing * sine) / (cosine - rubbing * sine)
        torque += friction * (tension + leaving) * sine * radius
        tension = leaving
    return h["brake.bands"] * torque


def brake_torque(h, time):
    since, rise = time - h["brake.delay"], h["brake.rise_time"]
    return full_torque(h) * (np.clip(since / rise, 0, 1) if rise else float(since >= 0))


def until(function, direction):
    function.terminal, function.direction = True, direction
    return function


def rigid_stop(h):
    way, mass, lines = h["way"], h["load.mass"], h["rope.reeving"]
    ratio, efficiency = h.get("gearbox.ratio", 1.0), h.get("gearbox.efficiency", 1.0)
    radius = h["drum.diameter"] / 2
    arm = radius / lines
    # The hook hangs on all lines, whose tension changes by the same factor at each sheave.
    pull = radius / sum(h.get("rope.sheave_factor", 1.0) ** (-way * n) for n in range(1, lines + 1))
    fast = sum(h.get(f"{part}.inertia", 0.0) for part in ("motor", "coupling", "gearbox"))
    slow, weight = h["drum.inertia"] + mass * arm * pull, way * mass * G * pull

    def rates(time, state):  # of the drum
        for gain in (efficiency, 1 / efficiency):  # the input drives the drum, or is driven
            braking = gain * ratio * brake_torque(h, time)
            acceleration = -(braking + weight) / (slow + gain * ratio**2 * fast)
            if slow * acceleration + weight >= 0:
                break
        return state[1], acceleration

    speed = h["stop.hook_speed"] / arm if "stop.hook_speed" in h else h["stop.motor_speed"] / ratio
    run = solve_ivp(
        rates, (0, LONGEST), (0, speed), events=until(lambda _, y: y[1], -1), **ACCURACY
    )
    if run.status == 0:
        return {"outcome": "runaway" if run.y[1, -1] > speed else "unfinished"}
    figures = {"braking_time": run.t[-1], "braking_distance": run.y[0, -1] * arm}
    figures[f"brakes.{h['brake.name']}.peak_torque"] = brake_torque(h, run.t[-1])
    if "motor.inertia" in h:
        reduced = arm / ratio
        inertia = (
            1.2 * (h["motor.inertia"] + h["coupling.inertia"]) + mass * reduced**2 * efficiency
        )
        net = full_torque(h) + way * mass * G * reduced * efficiency
        figures["normative.handbook.braking_time"] = inertia * speed * ratio / net
    return {"outcome": "held", **figures}


def elastic_stop(h):
    """Rotor, brake wheel, drum and load. The wheel slides, or sticks while the brake holds it."""
    ratio, arm = h["gearbox.ratio"], h["drum.diameter"] / 2 / h["rope.reeving"]
    wheel = h["coupling.inertia"] + h["gearbox.inertia"]
    inertia = np.array([h["motor.inertia"], wheel, h["drum.inertia"], h["load.mass"]])
    links = np.array([[1, -1, 0, 0], [0, 1 / ratio, -1, 0], [0, 0, arm, -1]])
    stiffness, damping = (
        np.array([h[f"{link}.{key}"] for link in ("coupling", "gearbox", "rope")])
        for key in ("stiffness", "damping")
    )
    weight = h["way"] * h["load.mass"] * G
    steady = weight * np.array([arm / ratio, arm, 1])

    def forces(state):
        return steady + stiffness * (links @ state[:4]) + damping * (links @ state[4:])

    def on_wheel(state):
        return -(links.T @ forces(state))[1]

    def rates(time, state, sliding):
        net = -links.T @ forces(state) - [0, sliding * brake_torque(h, time), 0, weight]
        return np.r_[state[4:], net / inertia * [1, abs(sliding), 1, 1]]

    stops = until(lambda _, state, sliding: sliding * state[5], -1)
    breaks_away = until(lambda time, state, _: brake_torque(h, time) - abs(on_wheel(state)), -1)
    speeds = h["stop.motor_speed"] * np.array([1, 1, 1 / ratio, arm / ratio])
    time, end, state, sliding = 0.0, LONGEST, np.r_[np.zeros(4), speeds], 1.0
    figures, tensions = {}, []
    while time < end:
        options = {"events": stops if sliding else breaks_away, "args": (sliding,), **ACCURACY}
        run = solve_ivp(rates, (time, end), state, dense_output=True, **options)
        samples = run.sol(np.r_[np.arange(time, run.t[-1], 1e-4), run.t[-1]])
        tensions += [h["way"] * forces(sample)[2] for sample in samples.T]
        time, state = run.t[-1], run.y[:, -1] * [1, 1, 1, 1, 1, 0, 1, 1]
        if run.status == 1 and not figures:
            figures, end = {"braking_time": time, "braking_distance": state[3]}, time + SETTLING
        if run.status == 1:
            is_held = sliding and abs(on_wheel(state)) < brake_torque(h, time)
            sliding = 0.0 if is_held else np.sign(on_wheel(state))
    figures.update(peak_rope_force=max(tensions), min_rope_force=min(tensions))
    return {"outcome": "runaway" if sliding else "held", **figures}


def solve(path, changes):
    """The figures of a stop, under the names that dynsim gives them."""
    hoist = read(path, changes)
    return elastic_stop(hoist) if "rope.stiffness" in hoist else rigid_stop(hoist)


if __name__ == "__main__":
    print(json.dumps(solve(sys.argv[1], dict(each.split("=") for each in sys.argv[2:])), indent=2))
