"""Stops to draw, each simulated once, and ways to read a figure."""

import functools

import dynsim

BAND = "brakes.main."
ELASTIC = {BAND + "contact": "elastic", BAND + "bands": 1, "stop.settle_time": "0 s"}
DISC = {
    "type": "disc",
    "shaft": "drum",
    "outer_radius": "0.4 m",
    "inner_radius": "0.3 m",
    "pairs": 2,
    "force": "40 kN",
    "friction": 0.4,
}
AWKWARD = '<img src=x> $\\frac{$ & "Бурова"'
STOPS = {
    "crane": ("crane-12t", {}),
    "lift": ("crane-12t", {"stop.direction": "lift", "brakes.service.lining": "woven"}),
    "runaway": ("crane-12t", {"brakes.service.torque": "150 N*m"}),
    "no brake": ("crane-12t", {"brakes": None, "faults.jam.type": "jammed-drum"}),
    "two shafts": ("crane-12t", {"brakes._safety": DISC, "name": AWKWARD}),
    "band": ("drawworks", {}),
    "worn": ("drawworks-worn", {"stop.settle_time": "0.1 s"}),
}


@functools.cache
def stop(name):
    return dynsim.simulate(dynsim.load_scenario(*STOPS[name]))


def panels(figure, label):
    """The axes whose y label starts so."""
    return [axes for axes in figure.axes if y_label(axes).startswith(label)]


def y_label(axes):
    return " ".join(axes.get_ylabel().split())


def curve(axes, label):
    """x and y of the one line whose label starts so."""
    (line,) = (line for line in axes.lines if line.get_label().startswith(label))
    return line.get_xydata().T


def legend(axes):
    return [text.get_text().strip() for text in axes.get_legend().get_texts()]
