"""The checks, and the range of a key in which they pass."""

import dynsim
from dynsim.app.commands import command
from dynsim.app.edited import EditedScenario
from dynsim.app.jobs import Job, Reply
from dynsim.app.request import Request
from dynsim.app.views.options import between


def checks(request: Request, job: Job) -> Reply:
    machine = EditedScenario(request)
    found = dynsim.check(machine.scenario, progress=job.counter("Stops checked"))
    return {**request.view(found), "command": command(machine, "check")}


def passing_range(request: Request, job: Job) -> Reply:
    machine = EditedScenario(request)
    key, ends = request.option("key"), between(request)
    count = job.counter("Values tried")
    found = dynsim.size(machine.scenario, key or None, between=ends, progress=count)
    arguments = [*(("--key", key) if key else ()), *(("--between", *ends) if ends else ())]
    return {**request.view(found), "command": command(machine, "size", *arguments)}
