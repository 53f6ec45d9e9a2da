"""The public interface as plain data. It runs on any release.

python tests/support/interface.py > tests/project/released/COMMIT.json
"""

import dataclasses
import inspect
import json

import typer

import dynsim
from dynsim import cli
from dynsim.scenario.reference import groups

BUNDLED = ("crane-12t", "drawworks-worn", "deep-hoist", "grab-crane")
TRIP = {"duty.repeats": 2}


def arguments(function):
    """Each as "place name=default"; a keyword that has no place has a star."""
    found = []
    for place, each in enumerate(inspect.signature(function).parameters.values()):
        default = "" if each.default is each.empty else f"={each.default!r}"
        found.append(f"{'*' if each.kind is each.KEYWORD_ONLY else place} {each.name}{default}")
    return found


def members(item):
    names = (
        [each.name for each in dataclasses.fields(item)] if dataclasses.is_dataclass(item) else []
    )
    return sorted(name for name in {*names, *dir(item)} if not name.startswith(("_", "model_")))


def python_interface():
    found = {}
    for module in (dynsim, dynsim.formulas, dynsim.plots):
        found[module.__name__] = list(module.__all__)
        for name in module.__all__:
            item, path = getattr(module, name), f"{module.__name__}.{name}"
            if inspect.isfunction(item):
                found[f"{path}()"] = arguments(item)
            elif inspect.isclass(item) and not issubclass(item, Exception) and name != "Scenario":
                found[path] = members(item)
                for member in found[path]:
                    if inspect.isfunction(method := getattr(item, member, None)):
                        found[f"{path}.{member}()"] = arguments(method)
    return found


def flags():
    program = typer.main.get_command(cli.build_app(cli.command_names()))
    return {
        f"dynsim {name}": [flag for each in command.params for flag in each.opts]
        for name, command in program.commands.items()
    }


def keys_in(data, prefix=""):
    if isinstance(data, list | tuple):
        return list(dict.fromkeys(key for item in data for key in keys_in(item, prefix)))
    if not isinstance(data, dict):
        return [prefix.rstrip(".")]
    return [key for name, item in data.items() for key in keys_in(item, f"{prefix}{name}.")]


def result_keys():
    limited = dynsim.load_scenario("crane-12t", {"limits.brake_factor": 1.5})
    results = {f"stop of {name}": dynsim.simulate(name) for name in BUNDLED}
    results["duty"] = dynsim.simulate_duty(dynsim.load_scenario("drawworks-trip", TRIP))
    vary, limits = {"load.mass": "±5 %"}, ["braking_time <= 1 s"]
    results["sweep"] = dynsim.sweep("crane-12t", vary, samples=32, limits=limits)
    results["modes"] = dynsim.natural_modes("deep-hoist")
    found = {f"arrays of the {name}": list(result) for name, result in results.items()}
    found |= {f"summary of the {name}": keys_in(r.summary.to_dict()) for name, r in results.items()}
    for study in (dynsim.check, dynsim.size, dynsim.compare, dynsim.rate_brakes):
        result = study(limited)
        found[f"data of {study.__name__}"] = keys_in(result.to_dict())
        found[f"members of {study.__name__}"] = members(result)
    return found


def interface():
    """Lists of names, by what they belong to."""
    keys = {f"keys of {group.title}": [key.name for key in group.keys] for group in groups()}
    return {**python_interface(), **flags(), **keys, **result_keys()}


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(items)}" for name, items in interface().items())
    print("{\n" + ",\n".join(lines) + "\n}")
