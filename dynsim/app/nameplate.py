"""A first scenario from what the plates of a hoist say."""

from dynsim.app.edited import EditedScenario
from dynsim.app.form import Field, field
from dynsim.app.jobs import Job, Reply
from dynsim.app.problems import problems
from dynsim.app.request import Request
from dynsim.app.rewriting import scenario_text
from dynsim.errors import InputError
from dynsim.scenario.loading import load_hoist
from dynsim.scenario.reference import declaration

_BLANK = """\
# Started from the nameplates. The two speeds give the whole reduction, and the inertia of the rotor
# is estimated until you give it.
name = "Hoist from its nameplates"

[motor]

[gearbox]

[load]

[brakes.main]
shaft = "motor"

[stop]
direction = "lower"
"""
_QUESTIONS = {  # each with an example
    "load.mass": ("Load with hook block", "5 t"),
    "stop.hook_speed": ("Hook speed", "8 m/min"),
    "motor.rated_power": ("Motor power", "7.5 kW"),
    "motor.rated_speed": ("Motor speed", "1440 rpm"),
    "gearbox.efficiency": ("Efficiency", "0.85"),
    "brakes.main.torque": ("Brake torque", "80 N*m"),
    "brakes.main.model": ("or brake model", "BFK458-16"),
}
_BRAKE = "brakes.main.torque", "brakes.main.model"


def questions() -> list[Field]:
    found = []
    for key, (label, example) in _QUESTIONS.items():
        declared = declaration(key, "torque")
        assert declared is not None
        found.append(field(key.rpartition(".")[0], declared, {}, {}))
        found[-1].update({"label": label, "fallback": f"e.g. {example}"})
    return found


def nameplate(request: Request, job: Job) -> Reply:
    """The text of the scenario, or what is wrong with the answers."""
    answers = {key: answer for key in _QUESTIONS if (answer := request.option(key))}
    needed = [key for key in _QUESTIONS if key not in _BRAKE]
    needed += [] if answers.keys() & _BRAKE else _BRAKE[:1]
    if missing := [key for key in needed if key not in answers]:
        words = "Give this value, such as {}."
        return {"problems": [{"key": k, "words": words.format(_QUESTIONS[k][1])} for k in missing]}
    answers |= {} if "brakes.main.model" in answers else {"brakes.main.type": "torque"}
    inputs = request.inputs.model_copy(update={"text": _BLANK, "edits": list(answers.items())})
    machine = EditedScenario(request._replace(inputs=inputs))
    try:
        load_hoist(machine.readable)
    except InputError as error:
        return {"problems": problems(error, machine, _QUESTIONS)}
    return {"text": scenario_text(machine)}
