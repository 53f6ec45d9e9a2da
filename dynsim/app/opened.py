"""The scenario that was named on the command line."""

import contextlib
import hashlib
import os
from pathlib import Path
from typing import NamedTuple

from dynsim.app.named_files import file_names
from dynsim.errors import InputError
from dynsim.scenario.loading import draft, scenario_path
from dynsim.tables.reader import file_and_sheet
from dynsim.text.reading import read_text


class Opened(NamedTuple):
    source: str
    text: str
    files: dict[str, str]  # the files that it names, each with its whole path

    @property
    def text_now(self) -> str:
        """The user may have edited the file since. It is "" if that cannot be read."""
        try:
            return read_text(scenario_path(self.source))
        except InputError:
            return ""

    @property
    def stamp(self) -> str:
        """It changes with the scenario's file and with each file that the scenario names."""
        states = [hashlib.sha256(self.text_now.encode()).hexdigest()]
        for path in self.files.values():
            with contextlib.suppress(OSError):
                states.append(str(os.stat(file_and_sheet(path)[0]).st_mtime_ns))
        return " ".join(states)


def open_scenario(source: str) -> Opened:
    """It may hold wrong values, since the page can mark those."""
    data, path = draft(source).data, scenario_path(source)
    folder = Path(path).absolute().parent
    files = {name: str(folder / name.replace("\\", "/")) for name in file_names(data)}
    return Opened(source, read_text(path), files)
