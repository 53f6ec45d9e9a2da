"""dynsim beside a plain script, Exudyn, MuJoCo and heyoka, at one accuracy."""

import functools
import importlib.util
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import dynsim
from benchmarks import crane, rivals
from benchmarks.measuring import at_least, best_times, duration, number, table, targets
from benchmarks.rivals import Runner
from dynsim.studies.sweep.sweeping import sweep

ACCURACY = 2e-5  # of the braking time, relative
STOPS = 10_000
TOLERANCES = [float(f"{digit}e-{power}") for power in range(2, 11) for digit in (5, 2, 1)]
STEPS = [6e-3, 5e-3, 4e-3, 3.5e-3, 3e-3, 2.5e-3, 2e-3, 1.5e-3, 1.2e-3, 1e-3, 7e-4, 5e-4, 3e-4]
# Every case is another machine, but none is a shorter stop than the others make.
NEARLY_RATED = "12.500001 t:12.5 t:{}"

PLAIN, SWEEP, SINGLE = "plain script", "dynsim, sweep", "dynsim, one stop with histories"
EXUDYN, OTHER, TUNED = "Exudyn", ", best other method", ", loosest tolerance"


class Entry(NamedTuple):
    name: str
    setting: str
    runner: Runner


def _sweep(tolerance: float, stops: int = STOPS) -> Runner:
    scenario = crane.scenario({"solver.tolerance": tolerance})
    vary = {"load.mass": NEARLY_RATED.format(stops)}
    return Runner(
        lambda: sweep(scenario, vary, workers=1), lambda result: result["braking_time"][-1], stops
    )


def _single(tolerance: float) -> Runner:
    scenario = crane.scenario({"solver.tolerance": tolerance})
    return Runner(lambda: dynsim.simulate(scenario), lambda result: result.summary.braking_time)


def _error(runner: Runner, exact: float) -> float:
    return abs(runner.braking_time(runner.run()) / exact - 1)


def _loosest(make: Callable[[float], Runner], settings: Sequence[float], exact: float) -> float:
    """The first setting that is accurate, and whose next two are: one alone may be luck."""
    run = 0
    for place, setting in enumerate(settings):
        run = run + 1 if _error(make(setting), exact) <= ACCURACY else 0
        if run == 3:
            return settings[place - 2]
    raise RuntimeError(f"no setting of {make} is accurate to {ACCURACY:g}")


def _entries(machine: crane.Crane, exact: float) -> Iterator[Entry]:
    def tuned(name: str, program: Callable[..., Runner], *methods: str) -> Entry:
        """The fastest of the methods, each at its loosest."""
        is_fixed = program in (rivals.exudyn, rivals.mujoco)

        def make(method: str, setting: float) -> Runner:
            return program(machine, method, setting, *[int(exact / setting)] * is_fixed)

        entries = []
        for method in methods:
            setting = _loosest(
                functools.partial(make, method), STEPS if is_fixed else TOLERANCES, exact
            )
            text = f"step {duration(setting)}" if is_fixed else f"tolerance {setting:g}"
            entries.append(Entry(name, f"{method}, {text}", make(method, setting)))
        times = best_times([entry.runner.run for entry in entries], 2)
        return entries[times.index(min(times))]

    yield tuned(PLAIN, rivals.plain_script, "RK45")
    yield tuned(PLAIN + OTHER, rivals.plain_script, "DOP853", "LSODA")
    for package, name, program, methods in (
        ("mujoco", "MuJoCo", rivals.mujoco, ["RK4"]),
        ("exudyn", EXUDYN, rivals.exudyn, ["RK44"]),
        ("exudyn", EXUDYN + OTHER, rivals.exudyn, ["RK67", "DOPRI5"]),
        ("heyoka", "heyoka", rivals.heyoka, ["scalar"]),
        ("heyoka", "heyoka, vector lanes", rivals.heyoka, ["batch"]),
    ):
        if importlib.util.find_spec(package) is None:
            raise SystemExit(f'{package} is missing; run: pip install -e ".[bench]"')
        yield tuned(name, program, *methods)
    default = crane.scenario().solver.tolerance
    allowed = [tolerance for tolerance in TOLERANCES if tolerance <= 1e-3]
    loosest = _loosest(functools.partial(_sweep, stops=2), allowed, exact)
    for name, make in ((SINGLE, _single), (SWEEP, _sweep)):
        yield Entry(name, f"default tolerance {default:g}", make(default))
        yield Entry(name + TUNED, f"tolerance {loosest:g}", make(loosest))


def measure(quick: bool) -> Iterator[str]:
    machine = crane.Crane.of(crane.scenario())
    exact = machine.braking_time()
    entries = list(_entries(machine, exact))
    times = best_times([entry.runner.run for entry in entries], 1 if quick else 7)
    cost = {e.name: time / e.runner.stops for e, time in zip(entries, times, strict=True)}
    yield f"The exact braking time is {exact:.11f} s."
    yield table(
        ["program", "setting", "relative error", "one stop", "times the plain script"],
        (
            [
                *entry[:2],
                f"{_error(entry.runner, exact):.1e}",
                duration(cost[entry.name]),
                number(cost[PLAIN] / cost[entry.name]),
            ]
            for entry in entries
        ),
    )
    rows, exudyn = [], min(cost[EXUDYN], cost[EXUDYN + OTHER])
    for ending, words in (("", "default tolerance"), (TUNED, "loosest tolerance")):
        swept, single = cost[SWEEP + ending], cost[SINGLE + ending]
        rows += [
            at_least(f"sweep against the plain script, {words}", cost[PLAIN] / swept, 100),
            at_least(f"sweep against Exudyn's best, {words}", exudyn / swept, 2),
            at_least(f"sweep against heyoka, {words}", cost["heyoka"] / swept, 1),
            at_least(f"one stop against the plain script, {words}", cost[PLAIN] / single, 10),
        ]
    yield targets(rows)
