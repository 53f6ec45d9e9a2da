"""A rating of brakes, as text."""

from collections.abc import Callable, Iterator

from dynsim.output.figures import Loose, RatedBrake, RatingData
from dynsim.output.glossary import Term, term
from dynsim.output.text import Block, Cell, Line, TextTable, assumed, warning_lines
from dynsim.units.display import format_quantity

Format = Callable[[float | None, str], str]

_BOTH_WAYS = (
    ("torque", "Sliding torque", "N*m"),
    ("holding_torque", "Holding torque", "N*m"),
    ("peak_pressure", "Peak pressure", "Pa"),
)
_SINGLE = (
    ("tight_tension", "Tension at the tight end, in each band", "N"),
    ("slack_tension", "Tension at the slack end, in each band", "N"),
    ("pressure_limit", "Lining's limit", "Pa"),
    ("least_width", "Least width for that peak pressure", "m"),
    ("force", "Applied force", "N"),
    ("crank_torque", "Torque on the crank", "N*m"),
    ("contact_angle", "Contact angle", "rad"),
    ("spacing_friction", "Pads placed for a friction of", "1"),
    ("wear_ratio", "Outer over inner wear", "1"),
    ("static_load", "Static load on its shaft", "N*m"),
    ("brake_factor", "Brake factor, sliding", "1"),
    ("hoisting_brake_factor", "Brake torque over hoisting torque", "1"),
    ("holding_margin", "Holding margin, at rest", "1"),
    ("shaft_speed", "At a shaft speed of", "rad/s"),
    ("sliding_speed", "At a sliding speed of", "m/s"),
    ("temperature", "At a temperature of", "K"),
)
TERMS = {f"brakes.*.{key}": Term(unit, label, "") for key, label, unit in _SINGLE} | {
    f"brakes.*.{way}{key}": Term(unit, label, "")
    for key, label, unit in _BOTH_WAYS
    for way in ("", "lowering_", "lifting_")
}
_APPLIED = {"shoe": "Force on each shoe or its lever", "disc": "Force on each pair of faces"}


def brief_blocks(rating: RatingData, units: str) -> Iterator[Block]:
    yield from blocks(rating, units, is_brief=True)
    if any("theories" in brake or "same_wheel" in brake for brake in rating.brakes.values()):
        yield Line("Add --verbose for other theories, and other types on the same wheel.", "aside")


def blocks(rating: RatingData, units: str, is_brief: bool = False) -> Iterator[Block]:
    def show(value: float | None, unit: str) -> str:
        return format_quantity(value, unit, units)

    if rating.name:
        yield Line(f"{rating.name}\n", "title")
    if defaults := assumed(rating.get("assumptions")):
        yield Line(f"{defaults}\n", "aside")
    if "static" in rating:
        terms = {key: term(f"static.{key}") for key in rating.static}
        rows: list[list[Cell]] = [
            [own.label, show(rating.static[key], own.unit), Line(own.meaning, "aside")]
            for key, own in terms.items()
        ]
        yield TextTable("Static loads", None, rows, "lrl")
    for name, brake in rating.brakes.items():
        yield from _brake_text(name, brake, show)
        if "evenness" in brake:
            yield _evenness_text(brake, show)
        if "theories" in brake and not is_brief:
            yield from _theories_text(brake, show)
        if "same_wheel" in brake and not is_brief:
            yield from _wheel_text(brake.same_wheel, show)
    yield from warning_lines(rating.warnings)


def _brake_text(name: str, brake: RatedBrake, show: Format) -> Iterator[Block]:
    rows: list[list[Cell]] = [
        [label, *(show(brake[f"{way}_{key}"], unit) for way in ("lowering", "lifting"))]
        for key, label, unit in _BOTH_WAYS
        if f"lowering_{key}" in brake
    ]
    title = f"Brake {name}: {brake.type}, at full force"
    yield TextTable(title, ["", "lowering", "lifting"], rows)
    rows = []
    for key, label, unit in _SINGLE:
        if brake.get(key) is not None:
            label = _APPLIED.get(brake.type, label) if key == "force" else label
            rows.append([label, show(brake[key], unit)])
        if key == "pressure_limit" and (use := brake.get("pressure_use")) is not None:
            rows.append(["Part of it used", Line(f"{100 * use:.0f} %", "fail" * (use > 1))])
    for layer, pull in enumerate(brake.get("holding_pulls", ()), 1):
        rows.append([f"Holding pull on layer {layer}, at the drum", show(pull, "N")])
    if rows:
        yield TextTable("", None, rows)


def _evenness_text(brake: RatedBrake, show: Format) -> TextTable:
    rows: list[list[Cell]] = [
        [
            "equal spacing" if row["spacing"] == "equal" else "this layout",
            show(row["friction"], "1"),
            *(
                show(row[f"{way}_{key}"], unit)
                for way in ("lowering", "lifting")
                for key, unit in (("torque", "N*m"), ("unevenness", "1"))
            ),
        ]
        for row in brake.evenness
    ]
    header = ["", "friction", "lowering", "unevenness", "lifting", "unevenness"]
    return TextTable("Torque, and the hardest-working pad over the mean", header, rows)


def _theories_text(brake: RatedBrake, show: Format) -> Iterator[Block]:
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
    yield TextTable(title, ["", "lowering", "lifting", "peak pressure", ""], rows, "lrrrl")


def _wheel_text(wheel: Loose, show: Format) -> Iterator[Block]:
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
    yield TextTable(title, header, rows)
    equal, slack = show(wheel.shoe_force_equal_to_band, "N"), show(wheel.force, "N")
    yield Line(
        f"  Shoes pressed by {equal} brake as hard as that band with {slack} at its slack end.\n"
    )
