"""From the simulated braking time to the formulas', cause by cause."""

from matplotlib.axes import Axes

from dynsim.output.figures import ComparedStop, ComparisonData
from dynsim.plots import style


def plot_comparison(comparison: ComparisonData, units: str) -> style.Figure:
    """Bars of the braking times, which are in seconds whatever the `units`."""
    stops = {
        doing: comparison[direction]
        for direction, doing in (("lower", "Lowering"), ("lift", "Lifting"))
        if comparison[direction] is not None
    }
    bars = {doing: _bars(stop) for doing, stop in stops.items()}
    sizes = [len(each) + 2 for each in bars.values()]
    figure = style.new_figure(comparison.name or "Braking time", 0.8 + 0.3 * sum(sizes))
    column = figure.subplots(len(bars), 1, squeeze=False, height_ratios=sizes)[:, 0]
    for axes, (doing, own) in zip(column, bars.items(), strict=True):
        _draw(style.dress(axes), own)
        axes.set_title(f"{doing}: {stops[doing].outcome}", loc="left", fontsize=10)
    return figure


def _bars(stop: ComparedStop) -> list[tuple[str, float | None, str]]:
    bars = [("simulated", stop.braking_time, style.BLUE)]
    for cause, simpler in stop.without.items():
        if simpler.braking_time != bars[-1][1]:
            label = f"{'and ' * (len(bars) > 1)}without {cause.replace('_', ' ')}"
            bars.append((label, simpler.braking_time, style.SKY))
    for name, formula in stop.normative.items():
        bars.append((f"formula: {name}", formula.braking_time, style.ORANGE))
    return bars


def _draw(axes: Axes, bars: list[tuple[str, float | None, str]]) -> None:
    labels, times, colours = zip(*bars, strict=True)
    drawn = axes.barh(labels, [time or 0.0 for time in times], 0.65, color=colours)
    texts = ["no stop" if time is None else f"{time:.4g} s" for time in times]
    axes.bar_label(drawn, texts, padding=3, fontsize=8.5)
    axes.set_xlim(0, 1.12 * (max(time or 0.0 for time in times) or 1.0))
    axes.invert_yaxis()
    axes.grid(visible=False, axis="y")
    axes.set_xlabel("Braking time [s]")
