"""The report of one stop."""

from dataclasses import replace

from dynsim.output.data import ResultData
from dynsim.output.kinds.stop import headline, is_rig, mishaps, text_tables
from dynsim.output.outcomes import outcome
from dynsim.output.summary import slides_again
from dynsim.plots.pads.data import Pads, brakes_with_pads
from dynsim.plots.pads.gradient import plot_gradient
from dynsim.plots.pads.map import plot_pad_map
from dynsim.plots.pads.spectrum import FEWEST_SAMPLES, plot_spectrum, spectrum_samples
from dynsim.plots.pads.table import impact_text, pad_text
from dynsim.plots.stop import plot_stop
from dynsim.report.handbook import handbook_section
from dynsim.report.markup import Markup, aside, picture, section, side_by_side, text_table
from dynsim.report.slider import slider
from dynsim.report.verdict import Body
from dynsim.units.display import format_quantity

HARDEST_STRIKES = 10


def stop_body(result: ResultData, units: str) -> Body:
    tables = text_tables(result, units)
    comparison = [each for each in tables if "simulated" in (each.header or ())]
    rest = [each for each in tables if each not in comparison]
    history = picture(
        plot_stop(result, units, with_pads=False),
        "The stop against time. Speeds and travel are positive along the initial motion, and a "
        "brake’s torque when it resists that motion. Dotted lines mark where a brake comes on, a "
        "fault, and the first and last standstill.",
    )
    sections = {"Results": section("Results", side_by_side(tables if is_rig(result) else rest))}
    if not is_rig(result):  # the formula is set out for a hook and its load
        sections["Handbook formula"] = handbook_section(result, units, comparison)
    sections["Histories"] = section("Histories", history)
    if bands := [pads for pads in brakes_with_pads(result) if pads.is_band]:
        sections["Pads"] = section("Pads", [_pads(pads, units) for pads in bands])
    said = stop_verdict(result, units)
    sentences = [*said.sentences, *_key_figures(result, units)]
    return replace(said, sentences=sentences, sections=sections)


def stop_verdict(result: ResultData, units: str) -> Body:
    """How the stop ended, with no sections."""
    name = result.summary.outcome
    ending = outcome(name)
    word = "; ".join([ending.title, *mishaps(result)])
    tone = "" if name == "held" else "incomplete" if ending.is_open else "fail"
    return Body("Stop", word, tone, [headline(result, units)], {})


def _key_figures(result: ResultData, units: str) -> list[str]:
    summary = result.summary
    if is_rig(result):
        return []
    force = summary.get("highest_rope_force", summary.peak_rope_force)
    rope = f"The rope force peaks at {format_quantity(force, 'N', units)}"
    if factor := summary.get("highest_dynamic_factor", summary.dynamic_factor):
        rope += f", and the dynamic factor at {factor:.3f}"
    handbook = summary.normative.handbook
    if handbook.braking_time is None:
        return [f"{rope}.", "The handbook formula gives no stop."]
    formula = f"The handbook formula gives {format_quantity(handbook.braking_time, 's', units)}"
    deviation, simulated = handbook.deviation, "simulated"
    if summary.outcome == "held" and slides_again(summary):
        deviation = handbook.braking_time / summary.final_stop_time - 1
        last = format_quantity(summary.final_stop_time, "s", units)
        simulated = f"the {last} to the last standstill"
    if deviation is not None:
        side = "shorter" if deviation < 0 else "longer"
        formula += f", {abs(deviation) * 100:.1f} % {side} than {simulated}"
    return [f"{rope}.", f"{formula}."]


def _pads(pads: Pads, units: str) -> list[Markup]:
    span = pads.span()
    parts = [
        slider(pads, units),
        text_table(pad_text(pads, units)),
        aside(
            "The pressure is the mean over the pad, at its peak force. The impulse is that of its "
            "torque, up to the first standstill. A temperature is that of the surface plus the "
            "flash temperature."
        ),
    ]
    if pads.is_elastic and (strikes := impact_text(pads, units, HARDEST_STRIKES)).rows:
        parts.append(text_table(strikes))
    caption = "Pad forces through the stop. Each column shows the highest force in its time step."
    parts.append(picture(plot_pad_map(pads, units, span), caption))
    parts.append(picture(plot_gradient(pads, units), "The torque gradient along the band."))
    if pads.is_elastic and len(spectrum_samples(pads, span)) >= FEWEST_SAMPLES:
        caption = "The spectrum of the brake’s torque, less its slow trend."
        parts.append(picture(plot_spectrum(pads, units, span), caption))
    return parts
