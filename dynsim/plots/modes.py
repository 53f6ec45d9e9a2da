"""Mode shapes."""

from itertools import pairwise

import numpy as np

from dynsim.errors import InputError
from dynsim.output.data import ResultData
from dynsim.output.kinds.modes import headline, state_titles
from dynsim.plots import style

MOST_SHAPES = 4
LUMPS_WIDTH = 4.0  # of a whole rope or string, in the spaces between other masses


def plot_modes(result: ResultData, units: str) -> style.Figure:
    """The lowest modes along the chain, brakes open and held."""
    titles = state_titles(result)
    if not titles:
        raise InputError(f"there is no mode to plot. {headline(result, units)}")
    name = result.scenario.name if result.scenario else ""
    figure, column = style.panels(name or "Mode shapes", len(titles), height=2.4)
    owners = [body.partition(" mass ")[0] for body in result["body"].tolist()]
    widths = np.array([min(1.0, LUMPS_WIDTH / owners.count(owner)) for owner in owners])
    # A structure, and a counterweight's side, branch off: no line joins them to their neighbours.
    branches = [
        owner.partition(" ")[0] if owner.startswith(("structure", "counterweight")) else ""
        for owner in owners
    ]
    order = np.argsort([branch == "structure" for branch in branches], kind="stable")
    places = np.empty(len(owners))
    places[order] = np.cumsum(widths[order]) - widths[order] / 2
    gaps = [n + 1 for n, (a, b) in enumerate(pairwise(order)) if branches[a] != branches[b]]
    for axes, (state, title) in zip(column, titles.items(), strict=True):
        axes.axhline(0, color=style.GREY, linewidth=0.8)
        for number, shape in enumerate(result[f"{state}/shape"][:MOST_SHAPES]):
            label = f"{result[f'{state}/frequency'][number]:.4g} Hz"
            curve = (np.insert(values[order], gaps, np.nan) for values in (places, shape))
            axes.plot(*curve, marker="o", markersize=3, label=label, **style.line_style(number))
        axes.set_ylabel(f"{style.plain(title, 30)}\ntravel at the hook, relative")
        axes.set_ylim(-1.1, 1.1)
        style.legend(axes)
    names = list(dict.fromkeys(owners))
    middles = [places[np.array(owners) == owner].mean() for owner in names]
    labels = [name.replace("counter", "counter- ").replace(" ", "\n") for name in names]
    column[-1].set_xticks(middles, labels)
    return figure
