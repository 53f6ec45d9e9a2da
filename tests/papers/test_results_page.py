"""results/ is what the code gives today."""

import re
from pathlib import Path

from matplotlib.image import imread

from results.papers.__main__ import build

COMMITTED = Path(__file__).parents[2] / "results"


def test_results_are_rebuilt_from_nothing_and_the_committed_page_is_current(tmp_path):
    folder = tmp_path / "results"
    build(folder)
    page = (folder / "README.md").read_text(encoding="utf-8")
    assert page == (COMMITTED / "README.md").read_text(encoding="utf-8"), "run `make results`"
    pictures = set(re.findall(r"\]\(([\w-]+\.png)\)", page))
    for place in (folder, COMMITTED):
        assert {path.name for path in place.glob("*.png")} == pictures
    for name in pictures:
        assert (folder / name).stat().st_size < 120_000
        assert imread(folder / name)[..., :3].min() < 0.5
