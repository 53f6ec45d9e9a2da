"""What every report has: the machine, inputs, sources, and the page around them."""

import base64
import hashlib
from collections.abc import Iterator
from importlib import resources

from dynsim.output.data import ResultData
from dynsim.output.kinds.check import ChecksData
from dynsim.report.checks import checks_section
from dynsim.report.diagram import diagram
from dynsim.report.inputs import inputs_section
from dynsim.report.markup import Markup, aside, bullets, section, tag
from dynsim.report.title_block import running_footer, title_block
from dynsim.report.verdict import Body, verdict
from dynsim.scenario.filling import entries_used
from dynsim.scenario.loading import Scenario
from dynsim.sections.lining import LININGS
from dynsim.version import __version__


def page(result: ResultData, body: Body, checks: ChecksData | None, units: str) -> str:
    assert result.scenario is not None
    caption = "The sketch is not to scale. A zigzag is an elastic link; a straight line is rigid."
    if result.kind != "stop":
        caption += " The values are the scenario’s own, before any is varied."
    sketch = tag("figure", diagram(result.scenario, units), tag("figcaption", caption))
    sections = {"Machine": section("Machine", sketch)}
    if checks is not None:
        sections["Checks"] = checks_section(checks, units)
    sections.update(body.sections)
    sections["Inputs"] = inputs_section(result, units, body.varied)
    sections["Version and sources"] = _about(result, result.scenario)
    links = [tag("a", name, href=f"#{name.lower().replace(' ', '-')}") for name in sections]
    document = result.scenario.document
    header = tag(
        "header",
        tag("p", f"dynsim report: {body.kind}", class_="kind"),
        tag("h1", result.title),
        title_block(document) if document else None,
        verdict(result, body, checks, units),
        tag("nav", links),
    )
    script, sheet = _asset("slider.js"), [_asset("style.css"), _asset("drawings.css")]
    sheet += [running_footer(document)] if document else []
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    # The browser itself then refuses any request, and any script but this one.
    policy = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; "
    policy += f"script-src 'sha256-{digest}'"
    head = tag(
        "head",
        tag("meta", charset="utf-8"),
        tag("meta", http_equiv="Content-Security-Policy", content=policy),
        tag("meta", name="viewport", content="width=device-width, initial-scale=1"),
        tag("title", f"{result.title}: {body.kind.lower()} report"),
        tag("style", sheet),
    )
    content = tag("body", header, tag("main", sections.values()), tag("script", script))
    return f"<!DOCTYPE html>\n{tag('html', head, content, lang='en')}\n"


def _asset(name: str) -> Markup:
    return Markup(resources.files(__package__).joinpath(name).read_text(encoding="utf-8"))


def _about(result: ResultData, scenario: Scenario) -> Markup:
    made = f"Simulated by dynsim {result.version}"
    if result.version != __version__:
        made += f"; this report, and any checks in it, by dynsim {__version__}"
    if isinstance(method := result.summary.get("method"), str):
        made += f". Method: {method}, at a tolerance of {scenario.solver.tolerance:g}"
    return section(
        "Version and sources",
        tag("p", f"{made}."),
        bullets(_sources(result, scenario)),
        aside(
            "dynsim aids design and certifies nothing. The results are only as good as the inputs. "
            "Read the defaults above, because many of them are assumed."
        ),
    )


def _sources(result: ResultData, scenario: Scenario) -> Iterator[str]:
    if result.kind == "stop":
        yield (
            "Handbook formula, and its refinement for shoes: Bondarenko, Dyrda, Ovcharenko and "
            "Tereshchenko (2009), eq. (8), restored by dimensions."
        )
        yield "Makers’ formula: the gearmotor selection guides of Tsubaki and NORD."
    brakes = scenario.friction_brakes.values()
    yield from dict.fromkeys(brake.source for brake in brakes if brake.source)
    if any(brake.is_elastic for brake in brakes):
        yield (
            "Elastic band: Hunt and Crossley’s contact law. The default masses, stiffnesses and "
            "damping are assumed, and the impacts depend on them. The model is checked against "
            "theory, and not against a measured brake."
        )
    if any(brake.is_heated for brake in brakes):
        yield "Heat and wear: all defaults are assumed, for a resin-bonded lining on a steel rim."
    used = entries_used(scenario.as_given(), scenario.catalogues)
    yield from dict.fromkeys(f"{entry.name}: {entry.source}." for _, entry, _ in used)
    for lining in dict.fromkeys(brake.lining for brake in brakes if brake.lining):
        yield f"Lining {lining}, where the scenario gives no value. {LININGS[lining].source}"
