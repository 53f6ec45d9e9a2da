"""Draw the pictures of the README and the manual. `make docs` runs this."""

from pathlib import Path

import dynsim
from dynsim.plots import plot, style
from dynsim.plots.pads.band import plot_band
from dynsim.plots.pads.data import pads_of

IMAGES = Path(__file__).parent / "images"


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    plot(dynsim.simulate("crane-12t"), IMAGES / "crane-stop.png")
    pads = pads_of(dynsim.simulate("drawworks-worn"))
    figure = plot_band(pads, "technical", pads.span(0.1, 0.6), time=0.55)
    style.save(figure, IMAGES / "worn-band.png")


if __name__ == "__main__":
    main()
