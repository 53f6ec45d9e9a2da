"""A sweep of one key as curves, or of two as maps."""

import dynsim
from dynsim.app.commands import command
from dynsim.app.edited import EditedScenario
from dynsim.app.jobs import Job, Reply
from dynsim.app.request import Request
from dynsim.app.views.options import number_spec
from dynsim.casewise import explained
from dynsim.errors import InputError
from dynsim.text.reading import quoted

MOST_POINTS = 200  # for each key; a page cannot show more


def sweep(request: Request, job: Job) -> Reply:
    machine = EditedScenario(request)
    result = run_sweep(request, machine, job)
    varied = [word for each in _varied(request).items() for word in ("--vary", "=".join(each))]
    return {**request.view(result), "command": command(machine, "sweep", *varied)}


def run_sweep(request: Request, machine: EditedScenario, job: Job) -> dynsim.Result:
    return dynsim.sweep(machine.scenario, _varied(request), progress=job.counter("Cases"))


def _varied(request: Request) -> dict[str, str]:
    varied: dict[str, str] = {}
    for row in ("", "2") if request.option("key2") else ("",):
        key, low, high, points = (request.option(n + row) for n in ("key", "low", "high", "points"))
        spec = number_spec(key)
        for end in (low, high):
            with explained("{key} = {end}: {message}", key=key, end=quoted(end)):
                spec.parse(end)
        if not (points.isdecimal() and len(points) < 9 and 2 <= int(points) <= MOST_POINTS):
            raise InputError(f"Give 2 to {MOST_POINTS} points. `dynsim sweep` can run more.")
        if key in varied:
            raise InputError("Choose two different keys, or leave the second one empty.")
        varied[key] = f"{low}:{high}:{int(points)}"
    return varied
