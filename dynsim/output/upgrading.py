"""What an earlier version stored, brought up to date. Only here is a sentence ever read."""

import re
from typing import Any

import numpy as np

from dynsim.notices import Notice, Value
from dynsim.output.check import CheckRow, as_data
from dynsim.output.data import ResultData
from dynsim.output.figures import ResultSummary, figure
from dynsim.output.formulas import whole_stop_errors
from dynsim.output.outcomes import AT_REST, meaningful
from dynsim.units.parse import kind_with, parse_quantity
from dynsim.verdict import BROKEN, Bound, judge

_SI_UNITS = {
    "m/s²": "m/s^2",
    "kg·m²": "kg*m^2",
    "m/s": "m/s",
    "s/m": "s/m",
    "rpm": "rad/s",
    "MPa": "Pa",
    "°C": "K",
    **dict.fromkeys(("kN·m", "N·m"), "N*m"),
    **dict.fromkeys(("kN", "N"), "N"),
    **dict.fromkeys(("kW", "W"), "W"),
    **dict.fromkeys(("kg", "t"), "kg"),
    **dict.fromkeys(("mm", "m"), "m"),
}
_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
# What stands in quotes is the user's own text, and a brace would be read as a field.
_QUANTITY = re.compile(
    r'"[^"]*"|[{}]|'
    rf"(?<![\w.,-])(?:({_NUMBER}) to )?({_NUMBER}) ({'|'.join(_SI_UNITS)})(?![\w/·*^²])"
)
_CODES = {
    "^an estimated": "estimated",
    "^unverified": "unverified",
    "above the lining's limit|above its yield stress|hotter than its lining allows": "limit-broken",
}
_NOT_KEPT = "the file is from an earlier version, which kept no verdict on it; run it again"
_UNKEPT = CheckRow("The scenario's set of limits", "", "unchecked", note=_NOT_KEPT)


def with_notices(data: Any) -> Any:
    """With each sentence as a notice, so that its quantities follow the reader's units."""
    if isinstance(data, dict):
        return {name: with_notices(item) for name, item in data.items()}
    if isinstance(data, list | tuple):
        return list(map(with_notices, data))
    return _notice(data) if type(data) is str else data


def _notice(sentence: str) -> Notice:
    values: dict[str, Value] = {}

    def field(value: Value, form: str = "") -> str:
        values[name := f"n{len(values)}"] = value
        return f"{{{name}{form}}}"

    def fields(match: re.Match[str]) -> str:
        if match[3] is None:
            return field(match[0])
        unit, numbers = _SI_UNITS[match[3]], filter(None, match.groups()[:2])
        found = (parse_quantity(f"{each} {match[3]}", kind_with(unit)) for each in numbers)
        return " to ".join(field(value, f":{unit}") for value in found)

    code = next((code for words, code in _CODES.items() if re.search(words, sentence)), "")
    return Notice.restored(sentence, code, _QUANTITY.sub(fields, sentence), "", values)


def upgraded(result: ResultData) -> ResultData:
    """As it is shown. The result itself keeps what its file holds."""
    if "assessment" in result.summary:
        return result
    flat, series = result.summary.flat(), dict(result.series)
    for key in {"warnings", "assumptions", "first_failure.reason", "reasons"} & set(flat):
        flat[key] = with_notices(flat[key])
    if result.kind in ("stop", "duty", "life"):
        flat["checks"] = as_data(_rows(result, flat.get("warnings", ())))
    if result.kind == "stop":
        if "stopping_distance" not in flat:
            flat["stopping_distance"] = max(np.ptp(result["load/position"]), flat["peak_travel"])
        flat.setdefault("slack_rope", any(event.kind == "slack" for event in result.events))
        flat.update({} if result.summary.brakes else {"brakes": {}})
    if result.kind in ("stop", "duty"):
        flat = meaningful(flat, flat["outcome"])
    if result.kind == "stop":
        flat.update(whole_stop_errors(flat))
    if result.kind == "sweep":
        flat.setdefault("shown", flat["ranked"])
        flat.update(_sweep_limits(result))
        if any(each["not_judged"] > each["unknown"] for each in flat["limits"]):
            flat["warnings"] = [*flat.get("warnings", ()), _UNKEPT.shortfall]
    for name in series if "outcome" in series else ():
        if figure(name).basis == "rest":
            values = np.where(np.isin(result["outcome"], AT_REST), result[name], np.nan)
            series[name] = series[name]._replace(values=values)
    fields = {**vars(result), "summary": ResultSummary.from_flat(flat), "series": series}
    return ResultData(**fields)


def _sweep_limits(result: ResultData) -> dict[str, object]:
    """A scenario's limit also counted as met where no case had its direction, so that is open."""
    summary, is_set = result.summary, bool(result.scenario and result.scenario.limits)
    limits = [{"source": "", **each} for each in summary.limits]
    for each in limits:
        each["is_chosen"] = is_set or not each["source"]
        is_doubtful = is_set and each["source"] and not each["cases"]
        each["not_judged"] = summary.cases if is_doubtful else each["unknown"]
    count = sum(bool(each["not_judged"] and not each["cases"]) for each in limits)
    return {"limits": limits, "unchecked_limits": max(count, summary.get("unchecked_limits", 0))}


def _rows(result: ResultData, warnings: list[Notice]) -> list[CheckRow]:
    rows = [
        CheckRow("A lining's rating", "", "fail", note="see the warnings")
        for each in warnings
        if each.code == "limit-broken"
    ]
    pull, strength = map(result.summary.get, ("peak_line_force", "static.breaking_force"))
    if pull and strength and judge(Bound(strength), pull) == BROKEN:
        rows.append(CheckRow("The rope's breaking force", "", "fail", note="a line passes it"))
    limits = dict(result.scenario.limits or ()) if result.scenario else {}
    others = "loads", "directions", "apply_to", "search_effort", "_load"
    is_set = any(value and not key.endswith(others) for key, value in limits.items())
    if is_set or result.summary.get("unchecked_limits"):
        rows.append(_UNKEPT)
    return rows
