"""The verdict, with the warnings and assumptions that must be read with it."""

from collections.abc import Sequence
from dataclasses import dataclass

from dynsim.output.data import ResultData
from dynsim.output.kinds.check import ChecksData
from dynsim.output.outcomes import SLACK
from dynsim.output.sentences import in_units
from dynsim.output.text import counted
from dynsim.report.checks import shortfalls
from dynsim.report.markup import Markup, bullets, tag

_CHECK_WORDS = {"pass": "checks passed", "fail": "checks FAILED", "incomplete": "checks incomplete"}
_SEVERITY_ORDER = ("", "pass", "incomplete", "fail")


@dataclass(frozen=True)
class Body:
    """What one kind of result adds to the page."""

    kind: str
    verdict: str  # in two or three words
    tone: str  # "pass", "incomplete", "fail"; "" if the load is held and no limit was tried
    sentences: list[str]
    sections: dict[str, Markup]  # by title
    varied: tuple[str, ...] = ()  # keys that have no one value


def verdict(result: ResultData, body: Body, checks: ChecksData | None, units: str) -> Markup:
    words, tone, findings = body.verdict, body.tone, []
    warnings = result.summary.get("warnings") or ()
    defaults = checks.assumptions if checks else result.summary.get("assumptions") or ()
    if checks is None:
        # A duty and a sweep carry their own limits.
        judged = "No checks against limits were run." if result.kind == "stop" else ""
    else:
        words += f"; {_CHECK_WORDS[checks.verdict]}"
        tone = max(tone, checks.verdict, key=_SEVERITY_ORDER.index)
        judged, findings = checks.headline, shortfalls(checks, units)
        if checks.verdict == "pass" and len(checks.rows) == 1:  # only that the load is held
            words, tone = f"{body.verdict}; no limits set", body.tone
        judged = f"{judged} {checks.coverage}".strip()
        if checks.alerts:
            is_slack = any("goes slack in" in alert for alert in checks.alerts)
            if is_slack and not result.summary.get("slack_rope"):
                words += f"; {SLACK} in the checks"
            tone = max(tone, "incomplete", key=_SEVERITY_ORDER.index)
    if warnings:
        words += f"; {counted(len(warnings), 'warning')}"
        tone = max(tone, "incomplete", key=_SEVERITY_ORDER.index)
    return tag(
        "div",
        tag("strong", words),
        tag("p", " ".join(body.sentences)),
        tag("p", in_units(judged, units)) if judged else None,
        bullets([in_units(each, units) for each in findings]),
        _listed("Warnings", warnings, units),
        _listed("These defaults could change the verdict", defaults, units),
        class_=f"verdict {tone}".strip(),
    )


def _listed(title: str, phrases: Sequence[str], units: str) -> Markup | None:
    items = bullets([in_units(each, units) for each in phrases])
    return tag("div", tag("b", f"{title}:"), items, class_="beside") if items else None
