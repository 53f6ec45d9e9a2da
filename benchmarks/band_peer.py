"""The elastic band beside the same band in Exudyn: their figures, and their cost."""

import functools
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

import dynsim
from benchmarks.exudyn_band import IMPLICIT, Band, Drum, Stage
from benchmarks.measuring import at_least, best_times, duration, number, table, targets, under
from dynsim.kernels.jit.dtypes import Floats

# One band stops half the load. The band's last four values are its defaults, written out.
CASE = {
    "load.mass": "100 t",
    "rope.stiffness": None,
    "rope.damping_ratio": None,
    "rope.sheave_factor": 1,
    "stop.settle_time": "0 s",
    "brakes.main.contact": "elastic",
    "brakes.main.bands": 1,
    "brakes.main.pad_thickness": "0 m",
    "brakes.main.delay": "0 s",
    "brakes.main.clearance": "1.5 mm",
    "brakes.main.elastic.pad_mass": "3.5 kg",
    "brakes.main.elastic.contact_stiffness": "400 MN/m",
    "brakes.main.elastic.hanger_damping": "1.5 kN*s/m",
}
CLOSING = 0.06  # s: the band has closed by then
WINDOW = 0.1  # s: of the early impulse
SLIDING = 1.58  # s: the drum still turns, and the pads' loads are steady
ACCURACY = 1e-3  # relative, against a program's own converged figures
# The last bounce is sensitive: in Exudyn it wanders by 1 % even at steps of a few microseconds.
CLOSED_ACCURACY = 2e-2
STEPS = {
    "VelocityVerlet": (25e-6, 22e-6, 20e-6, 15e-6, 10e-6),
    "RK33": (45e-6, 40e-6, 30e-6, 20e-6),
    "RK44": (55e-6, 50e-6, 40e-6, 30e-6, 20e-6),
    IMPLICIT: (2e-3, 1e-3, 5e-4, 2e-4, 1e-4),
}
SLIDING_STEPS = (20e-3, 10e-3, 5e-3)  # of the implicit method, once the band has closed
SHOWN_PADS = (1, 2, 11, 21, 22)  # the two at each end, and one in the middle
# The name, unit and size of that unit, for each figure but the loads.
LABELS = (
    ("first touch", "ms", 1e-3),
    ("all pads stay on the rim from", "ms", 1e-3),
    (f"impulse of the first {WINDOW:g} s", "N·m·s", 1),
    ("braking time", "s", 1),
    ("impulse of the stop", "kN·m·s", 1e3),
)

SWITCHED = f"Exudyn, switched by hand at {duration(CLOSING)}"

Method = tuple[str, float]  # its name and its step


class Figures(NamedTuple):
    first_touch: float
    closed: float  # from this time on, every pad stays on the rim
    early_impulse: float  # up to WINDOW
    braking_time: float
    impulse: float
    loads: Floats


class Entry(NamedTuple):
    name: str
    setting: str
    errors: tuple[float, float]
    run: Callable[[], object]


def _scenario(overrides: dict[str, Any] | None = None) -> Any:
    return dynsim.load_scenario("drawworks", {**CASE, **(overrides or {})})


def _our_figures(scenario: Any) -> Figures:
    result = dynsim.simulate(scenario)
    times, touches = result["time"], result["brakes/main/impacts/start"]
    speed = np.interp(WINDOW, times, abs(result["drum/speed"]))
    return Figures(
        touches.min(),
        touches.max(),
        Drum.of(scenario).impulse(WINDOW, speed),
        result.summary.braking_time,
        result.summary["brakes.main.impulse"],
        result["brakes/main/pad_normal_force"][np.searchsorted(times, SLIDING), 0],
    )


def _crossings(times: Floats, gaps: Floats) -> Floats:
    """When a gap closes, by a straight line between two steps."""
    at = np.flatnonzero((gaps[:-1] >= 0) & (gaps[1:] < 0))
    return times[at] + np.diff(times)[at] * gaps[at] / (gaps[at] - gaps[at + 1])


def _stages(band: Band, closing: Method, sliding: Method) -> list[Stage]:
    ends = band.brake.rise_time, SLIDING
    return [Stage(CLOSING, *closing), *(Stage(end, *sliding) for end in ends)]


@np.errstate(all="ignore")  # a step that is too long gives figures that are not finite
def _peer_figures(band: Band, closing: Method, sliding: Method) -> Figures:
    times, gaps, speeds, loads = band.record(_stages(band, closing, sliding))
    touches = np.concatenate([_crossings(times, gap) for gap in gaps.T])
    if not touches.size or not np.isclose(times[-1], SLIDING):  # the solver gave up
        return Figures(*[np.nan] * len(LABELS), loads)
    # Exudyn locates no standstill, so the last 20 ms are added at the steady deceleration.
    slowing = (np.interp(SLIDING - 0.5, times, speeds) - speeds[-1]) / 0.5
    stop = SLIDING + speeds[-1] / slowing
    early = band.drum.impulse(WINDOW, np.interp(WINDOW, times, speeds))
    return Figures(touches.min(), touches.max(), early, stop, band.drum.impulse(stop, 0.0), loads)


def _errors(figures: Figures, converged: Figures) -> tuple[float, float]:
    """The relative error of the time of closing, and the largest of all other figures."""
    errors = abs(np.hstack(figures) / np.hstack(converged) - 1)
    closed = Figures._fields.index("closed")
    return errors[closed], np.delete(errors, closed).max()


def _entry(band: Band, converged: Figures, closing: Method, sliding: Method) -> Entry | None:
    """Exudyn with those methods, if they are accurate."""
    closed, others = errors = _errors(_peer_figures(band, closing, sliding), converged)
    if not (closed <= CLOSED_ACCURACY and others <= ACCURACY):
        return None
    methods = dict.fromkeys((closing, sliding))
    setting = "; then ".join(f"{name}, step {duration(step)}" for name, step in methods)
    run = functools.partial(band.run, _stages(band, closing, sliding))
    return Entry("Exudyn" if closing == sliding else SWITCHED, setting, errors, run)


def _loosest(band: Band, converged: Figures, name: str) -> tuple[Method, Entry]:
    """The first accurate step. It may be so by luck, which favours Exudyn."""
    for step in STEPS[name]:
        if entry := _entry(band, converged, (name, step), (name, step)):
            return (name, step), entry
    raise RuntimeError(f"no step of Exudyn's {name} is accurate")


def _peer_entries(band: Band, converged: Figures, quick: bool) -> list[Entry]:
    """Each method alone, and last the fastest pair of one for closing and one for sliding."""
    names = ("VelocityVerlet", IMPLICIT) if quick else STEPS
    alone = dict(_loosest(band, converged, name) for name in names)
    pairs = [
        entry
        for closing in alone
        for step in SLIDING_STEPS
        if (entry := _entry(band, converged, closing, (IMPLICIT, step)))
    ]
    times = best_times([entry.run for entry in pairs], 1 if quick else 3)
    return [*alone.values(), pairs[np.argmin(times)]]


def _percent(theirs: float, ours: float) -> str:
    return f"{100 * (theirs / ours - 1):+.3f} %"


def _agreement(ours: Figures, theirs: Figures) -> Iterator[str]:
    header = ["dynsim", "Exudyn", "Exudyn differs by"]
    yield table(
        ["converged figure", *header],
        (
            [name, f"{our / size:.5g} {unit}", f"{their / size:.5g} {unit}", _percent(their, our)]
            for (name, unit, size), our, their in zip(LABELS, ours[:-1], theirs[:-1], strict=True)
        ),
    )
    yield table(
        ["steady normal load of pad", *header],
        (
            [pad, f"{our:,.0f} N", f"{their:,.0f} N", _percent(their, our)]
            for pad, (our, their) in enumerate(zip(ours.loads, theirs.loads, strict=True), 1)
            if pad in SHOWN_PADS
        ),
    )


def _costs(entries: Sequence[Entry], times: Sequence[float]) -> str:
    errors = ["error of the closing time", "largest other error"]
    return table(
        ["program", "setting", *errors, "one stop", "times dynsim's time"],
        (
            [*entry[:2], *(f"{e:.1e}" for e in entry.errors), duration(t), number(t / times[0])]
            for entry, t in zip(entries, times, strict=True)
        ),
    )


def measure(quick: bool) -> Iterator[str]:
    scenario = _scenario()
    band = Band(scenario)
    ours = _our_figures(_scenario({"solver.tolerance": 1e-10}))
    theirs = _peer_figures(band, ("RK44", 4e-6 if quick else 1e-6), ("RK44", 40e-6))
    yield from _agreement(ours, theirs)

    default = Entry(
        "dynsim",
        f"default tolerance {scenario.solver.tolerance:g}",
        _errors(_our_figures(scenario), ours),
        lambda: dynsim.simulate(scenario),
    )
    entries = [default, *_peer_entries(band, theirs, quick)]
    times = best_times([entry.run for entry in entries], 1 if quick else 4)
    yield _costs(entries, times)

    cost, *alone, switched = times
    loads, impulse = (
        abs(theirs.loads / ours.loads - 1).max(),
        abs(theirs.impulse / ours.impulse - 1),
    )
    yield targets(
        [
            under("largest difference in a pad's steady load", 100 * loads, 1, "%"),
            under("difference in the time of closing", 100 * _errors(theirs, ours)[0], 2, "%"),
            under("difference in the impulse of the stop", 100 * impulse, 0.1, "%"),
            at_least("dynsim against the peer, switched by hand", switched / cost, 1),
            at_least("dynsim against the peer", min(alone) / cost, 1),
        ]
    )
