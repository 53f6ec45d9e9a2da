"""The scenario that was named on the command line."""

from pathlib import Path
from typing import NamedTuple

from dynsim.app.named_files import file_names
from dynsim.scenario.loading import draft, scenario_path
from dynsim.text.reading import read_text


class Opened(NamedTuple):
    source: str
    text: str
    files: dict[str, str]  # the files that it names, each with its whole path


def open_scenario(source: str) -> Opened:
    """It may hold wrong values, since the page can mark those."""
    data, path = draft(source).data, scenario_path(source)
    folder = Path(path).absolute().parent
    files = {name: str(folder / name.replace("\\", "/")) for name in file_names(data)}
    return Opened(source, read_text(path), files)
