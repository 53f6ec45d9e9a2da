"""Fits to seeded synthetic logs with noise, spikes and poor starting values.

python tests/support/random_logs.py 0 200
"""

import sys
import tempfile
import time as clock
import tomllib
from collections import Counter
from pathlib import Path

import numpy as np
from helpers import GRAVITY
from synthetic_logs import GUESS, MASS, TRUTH, SlipsAgain, Winch, signals, standstill, write_log

import dynsim

# Each column, with what its noise is a part of: the load's weight, or the like.
COLUMNS = {
    "rope force [N]": ("force", MASS * GRAVITY),
    "hook speed [m/s]": ("speed", 1.0),
    "drum speed [rad/s]": ("drum", 4.0),
    "acceleration [m/s^2]": ("acceleration", GRAVITY),
}


def random_winch(draw):
    while True:
        low, high = [0.3, 0.05, 0.08, 0.4e6], [0.55, 0.35, 0.4, 4e6]
        winch = Winch(*np.exp(draw.uniform(np.log(low), np.log(high))))
        try:
            if standstill(winch) < 3:
                return winch
        except SlipsAgain:
            continue


def trial(seed, path):
    """Fit one log, and say how that went."""
    draw = np.random.default_rng(seed)
    winch = random_winch(draw)
    heading = draw.choice(list(COLUMNS), p=[0.5, 0.2, 0.1, 0.2])
    name, size = COLUMNS[heading]
    time = np.arange(-0.3, standstill(winch) + 1.5, draw.choice([0.002, 0.005, 0.01]))
    values = signals(time, winch)[name] + draw.normal(
        0, draw.uniform(0.002, 0.03) * size, len(time)
    )
    spikes = draw.choice(len(time), draw.integers(0, 5), replace=False)
    values[spikes] += (
        size * draw.choice([-1, 1], len(spikes)) * 10 ** draw.uniform(-0.7, 1.5, len(spikes))
    )
    write_log(path, {"time [s]": time, heading: values})

    truth = dict(zip(TRUTH, map(float, winch), strict=False))
    # A drum's speed hardly shows the rope's stiffness.
    keys = [key for key in truth if "stiff" not in key or name != "drum"][: draw.integers(2, 6)]
    true = dynsim.load_scenario(tomllib.loads(GUESS)).replace(truth)
    poor = true.replace({key: truth[key] * 3 ** draw.uniform(-1, 1) for key in keys})
    began = clock.perf_counter()
    result = dynsim.fit(poor, path, keys)
    seconds = clock.perf_counter() - began
    # The true minimum misses the log by no more than the truth itself does.
    channel = result.channels[0]
    exact = signals(channel.time + result.command_time, winch)[name]
    misses = [(each - channel.logged)[~channel.is_spike] for each in (channel.fitted, exact)]
    is_close = len(misses[0]) * np.log(np.mean(misses[0] ** 2) / np.var(misses[1])) < 12
    if channel.low_pass:  # the truth is not filtered, so the noise must serve
        is_close = channel.residual < 1.3 * channel.noise
    bounded = [
        each for each in result.estimates.values() if each.low is not None and each.key in truth
    ]
    errors = [abs(e.value - truth[e.key]) / max(e.high - e.value, e.value - e.low) for e in bounded]
    return {
        "is_found": bool(is_close and max(errors, default=0) < 2.5),
        "is_warned": bool(result.warnings),
        "intervals": len(errors),
        "covering": sum(error <= 1 for error in errors),
        "seconds": seconds,
    }, result


def main():
    first, count = map(int, sys.argv[1:])
    total, times = Counter(), []
    with tempfile.TemporaryDirectory() as folder:
        for seed in range(first, first + count):
            found, result = trial(seed, Path(folder) / "log.csv")
            times.append(found.pop("seconds"))
            total.update(found, is_missed_unwarned=not (found["is_found"] or found["is_warned"]))
            if not found["is_found"] or found["is_warned"]:
                print(seed, found["is_found"], result.channels[0].name, result.warnings, flush=True)
    print(dict(total), f"median {np.median(times):.1f} s, longest {max(times):.1f} s")


if __name__ == "__main__":
    main()
