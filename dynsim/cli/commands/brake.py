"""`dynsim brake`."""

from collections.abc import Callable
from typing import Annotated, Any

import typer

from dynsim.cli.options import (
    DEFAULT_UNITS,
    JsonOption,
    ScenarioArgument,
    SetOption,
    UnitsOption,
    load,
)
from dynsim.cli.output import Styled, print_json, print_table, print_warnings, say

Format = Callable[[float | None, str], str]

_BOTH_WAYS = (
    ("torque", "Sliding torque", "N*m"),
    ("holding_torque", "Holding torque", "N*m"),
    ("peak_pressure", "Peak pressure", "Pa"),
)
_SINGLE = (
    ("pressure_limit", "Lining's limit", "Pa"),
    ("force", "Force on each shoe or its lever", "N"),
    ("contact_angle", "Contact angle", "rad"),
    ("wear_ratio", "Outer over inner wear", "1"),
    ("static_load", "Static load on its shaft", "N*m"),
    ("brake_factor", "Brake factor, sliding", "1"),
    ("holding_margin", "Holding margin, at rest", "1"),
    ("shaft_speed", "At a shaft speed of", "rad/s"),
    ("sliding_speed", "At a sliding speed of", "m/s"),
    ("temperature", "At a temperature of", "K"),
)


def command(
    scenario: ScenarioArgument,
    settings: SetOption = None,
    speed: Annotated[
        str | None,
        typer.Option(
            "--speed",
            metavar="SPEED",
            help='Of each brake\'s shaft, as in "710 rpm". Default: that before the stop.',
        ),
    ] = None,
    units: UnitsOption = DEFAULT_UNITS,
    as_json: JsonOption = False,
) -> None:
    """Rate each brake under every theory, with no simulation."""
    from dynsim.studies.rating.run import rate_brakes
    from dynsim.units.display import format_quantity

    rating = rate_brakes(load(scenario, settings), speed=speed)
    if as_json:
        print_json(rating.to_dict())
        return

    def show(value: float | None, unit: str) -> str:
        return format_quantity(value, unit, units)

    if rating.name:
        say(f"{rating.name}\n", "bold")
    for name, brake in rating.brakes.items():
        _print_brake(name, brake, show)
        if "theories" in brake:
            _print_theories(brake, show)
        if "same_wheel" in brake:
            _print_wheel(brake.same_wheel, show)
    print_warnings(rating.warnings)


def _print_brake(name: str, brake: Any, show: Format) -> None:
    rows: list[list[Any]] = [
        [label, *(show(brake[f"{way}_{key}"], unit) for way in ("lowering", "lifting"))]
        for key, label, unit in _BOTH_WAYS
        if f"lowering_{key}" in brake
    ]
    title = f"Brake {name}: {brake.type}, at full force"
    print_table(["", "lowering", "lifting"], rows, title=title)
    rows = []
    for key, label, unit in _SINGLE:
        if brake.get(key) is not None:
            rows.append([label, show(brake[key], unit)])
        if key == "pressure_limit" and (use := brake.get("pressure_use")) is not None:
            rows.append(["Part of it used", Styled(f"{100 * use:.0f} %", "red" * (use > 1))])
    if rows:
        print_table(None, rows)


def _print_theories(brake: Any, show: Format) -> None:
    rows = [
        [
            theory,
            show(row.lowering_torque, "N*m"),
            show(row.lifting_torque, "N*m"),
            show(row.get("peak_pressure"), "Pa"),
            "in use" if theory == brake.theory else row.get("note", ""),
        ]
        for theory, row in brake.theories.items()
    ]
    title = "By theory, at the same force" + ", without the friction law" * ("temperature" in brake)
    print_table(["", "lowering", "lifting", "peak pressure", ""], rows, title=title, align="lrrrl")


def _print_wheel(wheel: Any, show: Format) -> None:
    labels = {
        "shoe": f"two shoes of {show(wheel.shoe_wrap, 'rad')}",
        "disc": f"two rings, inner radius {show(wheel.disc_inner_radius, 'm')}",
        "band": f"one plain band of {show(wheel.band_wrap, 'rad')}",
    }
    header = ["", f"torque at {show(wheel.force, 'N')}"]
    columns = [("same_force", "torque", "N*m")]
    title = f"Other types on a wheel of {show(wheel.diameter, 'm')}"
    if "same_pressure" in wheel:
        header += ["peak pressure", f"torque at {show(wheel.pressure, 'Pa')}", "force"]
        columns += [("same_force", "peak_pressure", "Pa")]
        columns += [("same_pressure", "torque", "N*m"), ("same_pressure", "force", "N")]
        title += f", {show(wheel.width, 'm')} wide"
    rows = [
        [label, *(show(wheel[basis][kind][key], unit) for basis, key, unit in columns)]
        for kind, label in labels.items()
    ]
    print_table(header, rows, title=title)
    equal, slack = show(wheel.shoe_force_equal_to_band, "N"), show(wheel.force, "N")
    say(f"  Shoes pressed by {equal} equal that band with {slack} at its slack end.\n")
