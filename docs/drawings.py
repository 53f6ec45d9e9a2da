"""Draw the sketches of the theory page. `make docs` runs this."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Circle, FancyBboxPatch, Polygon, Rectangle, Wedge

IMAGES = Path(__file__).parent / "images"
INK, STEEL, LINING, FORCE, MOTION = "#222222", "#dfe5ec", "#e2b37a", "#b3261e", "#1f5fa8"


def polar(radius, degrees, centre=(0, 0)):
    angle = np.radians(degrees)
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1) + centre


class Sheet:
    """A drawing with the same scale on both axes."""

    def __init__(self, left, right, bottom, top):
        self.figure = Figure(figsize=(9, 9 * (top - bottom) / (right - left)))
        self.axes = self.figure.add_axes((0, 0, 1, 1), xlim=(left, right), ylim=(bottom, top))
        self.axes.set_axis_off()

    def save(self, name):
        self.figure.savefig(IMAGES / name, dpi=130, metadata={"Software": None})

    def text(self, at, words, colour=INK, align="center", **style):
        self.axes.text(*at, words, color=colour, ha=align, va="center", size=11, **style)

    def line(self, *points, width=1.5, colour=INK, **style):
        self.axes.plot(*np.transpose(points), color=colour, lw=width, **style)

    def guide(self, *points):
        self.line(*points, width=0.7, colour="grey", ls="--")

    def arrow(self, start, end, colour=FORCE, heads="-|>", width=1.6):
        style = {"arrowstyle": heads, "color": colour, "lw": width, "shrinkA": 0, "shrinkB": 0}
        self.axes.annotate("", end, start, arrowprops=style)

    def size(self, start, end, words, at):
        self.arrow(start, end, INK, "<->", 0.8)
        self.text(at, words)

    def turn(self, centre, radius, start, end, colour=MOTION):
        points = polar(radius, np.linspace(start, end, 30), centre)
        self.line(*points[:-1], colour=colour)
        self.arrow(points[-4], points[-1], colour)

    def shape(self, patch, fill=STEEL):
        patch.set(facecolor=fill, edgecolor=INK, linewidth=1.2)
        self.axes.add_patch(patch)

    def box(self, x, y, width, height, words="", fill=STEEL):
        self.shape(Rectangle((x - width / 2, y - height / 2), width, height), fill)
        self.text((x, y), words)

    def wheel(self, centre, radius):
        self.shape(Circle(centre, radius))
        self.line(centre, marker="+")

    def pivot(self, at):
        self.shape(Polygon(np.add(at, [(0, 0), (-0.2, -0.35), (0.2, -0.35)])), "grey")
        self.line(at, marker="o", mfc="white", zorder=5)

    def spring(self, start, end):
        along = np.subtract(end, start)
        across = 0.14 * along[::-1] * (1, -1) / np.hypot(*along)
        coils = [start + along * (0.22 + 0.08 * n) + across * (-1) ** n for n in range(8)]
        self.line(start, start + 0.17 * along, *coils, start + 0.83 * along, end)


def masses():
    sheet = Sheet(0, 14, -4.6, 2.3)
    for x, width, name in ((1.6, 1.6, "motor"), (4.6, 1.6, "coupling\n(brake\nwheel)")):
        sheet.box(x, 0, width, 1.4, name)
    sheet.box(7, 0, 1.6, 1.4, "gearbox\n$i$, $\\eta$")
    sheet.spring((2.4, 0), (3.8, 0))
    sheet.line((5.4, 0), (6.2, 0), width=4)
    sheet.spring((7.8, 0), (9.6, 0))
    sheet.text((3.1, -0.5), "$k$, $c$")
    sheet.text((8.7, -0.5), "$k$, $c$")
    sheet.shape(Circle((10.5, 0), 0.9))
    sheet.text((10.5, 0), "drum")
    sheet.turn((10.5, 0), 1.15, 20, 130)
    sheet.text((10.5, 1.6), "$\\varphi$, $\\omega$: positive in lifting", MOTION)
    for side in (1, -1):
        sheet.box(4.6, 0.85 * side, 1, 0.24, fill=LINING)
    sheet.text((4.6, 1.6), "brake torque:\nresists the initial motion", FORCE)
    sheet.text((1.6, -1.3), "motor torque:\npositive in lifting", FORCE)
    sheet.line((11.4, 0), (11.4, -1))
    sheet.spring((11.4, -1), (11.4, -2.8))
    sheet.text((11, -1.7), "rope, all falls: $k$, $c$", align="right")
    sheet.box(11.4, -3.2, 1.5, 0.8, "load $m$")
    sheet.arrow((11.9, -2.8), (11.9, -1.9))
    sheet.text((12.05, -2.1), "$F$: tension", FORCE, "left")
    sheet.arrow((11.4, -3.6), (11.4, -4.4))
    sheet.text((11.6, -4.1), "$mg$", FORCE, "left")
    sheet.arrow((10.2, -3.6), (10.2, -2.6), MOTION)
    sheet.text((10, -3.2), "$x$, $\\dot{x}$: positive upward", MOTION, "right")
    sheet.text((0.8, -3.2), "A link with no stiffness is rigid.", align="left")
    sheet.save("masses.png")


def reeving():
    sheet = Sheet(0, 14, -2.9, 5.3)

    def tackle(left, ends):
        """Four falls round two sheaves of the hook block and one fixed sheave."""
        for number, top in enumerate((ends, 2.6, 2.6, ends)):
            sheet.line((left + number, 0), (left + number, top))
            sheet.text((left + number + 0.2, 1.3), str(number + 1), MOTION)
        for x, y in ((0.5, 0), (1.5, 2.6), (2.5, 0)):
            sheet.wheel((left + x, y), 0.5)
        sheet.line((left + 0.5, 0), (left + 0.5, -0.8), (left + 2.5, -0.8), (left + 2.5, 0))
        sheet.line((left + 1.5, -0.8), (left + 1.5, -1.1))
        sheet.box(left + 1.5, -1.4, 1.4, 0.6, "load")

    tackle(1.5, 3.6)
    sheet.box(3, 3.95, 4, 0.7, "drum")
    sheet.text((3, 4.9), "Crane: two rope ends on the drum", weight="bold")
    sheet.text((3, -2.3), "falls = 4, reeving = 2", family="monospace")
    sheet.text((3, 3.33), "equaliser sheave")
    tackle(8.7, 2.6)
    for x, end in ((8.2, 7.7), (12.2, 12.7)):
        sheet.wheel((x, 2.6), 0.5)
        sheet.line((end, 2.6), (end, -1.1))
    sheet.shape(Circle((7.05, -1.1), 0.65))
    sheet.text((7.05, -1.1), "drum")
    sheet.pivot((12.7, -1.1))
    sheet.text((7.4, 1), "fast line", rotation=90)
    sheet.text((13, 1), "dead line", rotation=90)
    sheet.text((10.2, 3.6), "crown block")
    sheet.text((10.2, 4.9), "Drawworks: one rope end on the drum", weight="bold")
    sheet.text((10.2, -2.3), "falls = 4, reeving = 4", family="monospace")
    sheet.save("reeving.png")


def levers():
    sheet = Sheet(0, 14, -4.2, 3.6)
    centre = (4.9, 0)
    sheet.text((3.3, 3.2), "A leading shoe on its lever", weight="bold")
    sheet.wheel(centre, 1.3)
    sheet.shape(Wedge(centre, 1.6, 145, 215, width=0.3), LINING)
    sheet.line((2.7, -2.2), (2.7, 2.3), width=4)
    sheet.line((2.7, 0), (3.3, 0), width=4)
    sheet.pivot((2.7, -2.2))
    sheet.turn(centre, 0.8, 30, 140)
    sheet.arrow((1.7, 2.3), (2.65, 2.3))
    sheet.text((2.1, 2.6), "$P$", FORCE)
    sheet.arrow((4.4, 0), (3.6, 0))
    sheet.text((4.15, -0.28), "$N$", FORCE)
    sheet.arrow((3.6, 0), (3.6, -1.5))
    sheet.text((3.95, -1.5), "$fN$", FORCE)
    for y, left, right in ((2.3, 0.7, 1.7), (0, 1.7, 2.7), (-2.2, 0.7, 2.7)):
        sheet.guide((left, y), (right, y))
    sheet.guide((3.6, -1.5), (3.6, -3))
    sheet.arrow((0.9, -2.2), (0.9, 2.3), INK, "<->", 0.8)
    sheet.text((0.6, 0), "force_arm $a$", rotation=90)
    sheet.arrow((1.9, -2.2), (1.9, 0), INK, "<->", 0.8)
    sheet.text((1.6, -1.1), "normal_arm $b$", rotation=90)
    sheet.size((2.7, -2.9), (3.6, -2.9), "friction_arm $e$", (3.15, -3.25))

    centre, level = (9.4, 1.1), -1.6
    sheet.text((10.3, 3.2), "A differential band lever", weight="bold")
    sheet.wheel(centre, 1.3)
    band = polar(1.36, np.linspace(180, 0, 60), centre)
    sheet.line((8.04, level), *band, (10.76, level), width=3, colour="#a8702a")
    sheet.turn(centre, 0.8, 150, 30)
    sheet.line((8.04, level), (13.2, level), width=4)
    sheet.pivot((8.7, level))
    sheet.arrow((13.2, level + 1), (13.2, level + 0.05))
    sheet.text((13.5, level + 0.7), "$P$", FORCE)
    sheet.text((7.85, -0.6), "tight\nend, $S_n$", align="right")
    sheet.text((10.95, -0.6), "slack\nend, $S_0$", align="left")
    for x, bottom in ((8.04, -2.5), (8.7, -3.4), (10.76, -2.5), (13.2, -3.4)):
        sheet.guide((x, level), (x, bottom))
    sheet.size((8.04, -2.35), (8.7, -2.35), "tight_arm $e$", (7.7, -2.7))
    sheet.size((8.7, -2.35), (10.76, -2.35), "slack_arm $b$", (9.8, -2.7))
    sheet.size((8.7, -3.25), (13.2, -3.25), "force_arm $a$", (10.9, -3.6))
    sheet.save("levers.png")


def pads():
    sheet = Sheet(-4.2, 9.8, -3.9, 3.6)
    sheet.wheel((0, 0), 2)
    middles = np.linspace(-15, 195, 8)
    for number, angle in enumerate(middles, 1):
        sheet.shape(Wedge((0, 0), 2.3, angle - 10, angle + 10, width=0.3), LINING)
        sheet.text(polar(2.65, angle), str(number), MOTION, weight="bold")
    corners = polar(2.36, middles)
    ends = corners[0] + polar(2, -120), corners[-1] + polar(2, -60)
    sheet.line(ends[0], *corners, ends[1], width=2.5)
    sheet.arrow(ends[0], ends[0] + polar(0.7, -120))
    sheet.pivot(ends[1])
    sheet.text((2.3, -3.3), "live end (lever), $S_0$")
    sheet.text((-2.2, -3.3), "dead end (anchor), $S_n$")
    sheet.turn((0, 0), 1.65, 150, 30)
    sheet.text((0, 1.1), "self-energising", MOTION)
    for angle in (-30, 210):
        sheet.guide((0, 0), polar(2, angle))
    sheet.turn((0, 0), 0.45, -30, 210, INK)
    sheet.text((0.95, 0.15), "wrap")
    sheet.text((0, 3.25), "Pad numbers", weight="bold")

    sheet.text((6.8, 3.25), "Pad $j$ of an elastic band", weight="bold")
    centre = (6.8, -7)
    sheet.line(*polar(6, np.linspace(66, 114, 40), centre), width=2)
    sheet.shape(Wedge(centre, 6.9, 82, 98, width=0.7), LINING)
    back = np.array([6.8, -0.1])
    for angle, name, shift in ((-10, "$S_{j-1}$", 0.1), (190, "$S_j$", -0.1)):
        sheet.arrow(back, back + polar(2.4, angle))
        sheet.text(back + polar(2.3, angle) + (shift, 0.4), name, FORCE)
    sheet.arrow((6.8, -2.1), (6.8, -0.8))
    sheet.text((7.15, -1.8), "$Q_j$", FORCE)
    sheet.arrow((6.8, -0.65), (7.6, -0.65))
    sheet.text((8.6, -0.95), "friction", FORCE)
    sheet.text((5.2, -1.65), "rim")
    sheet.turn(centre, 4.4, 102, 78)
    sheet.text((6.8, -3.1), "self-energising", MOTION)
    for end, name, at in (((6.8, 1.9), "$u_j$", (7.15, 1.8)), ((5.7, 0.8), "$s_j$", (5.4, 0.8))):
        sheet.arrow((6.8, 0.8), end, MOTION)
        sheet.text(at, name, MOTION)
    sheet.save("pads.png")


def friction_states():
    sheet = Sheet(0, 14, -2.6, 1.5)
    states = (
        (1.5, "open\n$M = 0$"),
        (6.4, "sliding\n$M = M_\\mathrm{s}$"),
        (12.3, "stuck\nno slip"),
    )
    for x, words in states:
        sheet.shape(FancyBboxPatch((x - 1, -0.5), 2, 1, "round,pad=0.15"))
        sheet.text((x, 0), words)
    for left, right, forth, back in (
        (2.65, 5.25, "the brake closes", "it releases"),
        (
            7.55,
            11.15,
            "the slip is zero, and\n$|M| \\leq M_\\mathrm{h}$",
            "$|M| > M_\\mathrm{h}$",
        ),
    ):
        sheet.arrow((left, 0.25), (right, 0.25), INK)
        sheet.arrow((right, -0.25), (left, -0.25), INK)
        sheet.text(((left + right) / 2, 0.75), forth)
        sheet.text(((left + right) / 2, -0.65), back)
    sheet.line((12.3, -0.65), (12.3, -1.7), (1.5, -1.7))
    sheet.arrow((1.5, -1.7), (1.5, -0.65), INK)
    sheet.arrow((12.3, -1.7), (12.3, -0.65), INK)
    sheet.text((6.9, -2.05), "the brake closes or releases at rest")
    sheet.save("friction-states.png")


if __name__ == "__main__":
    for draw in (masses, reeving, levers, pads, friction_states):
        draw()
