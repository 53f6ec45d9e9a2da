"""The files of the page. They are served by name from this table, and never by a path."""

from importlib import resources
from pathlib import PurePath
from typing import NamedTuple

from dynsim.errors import InputError

_MEDIA_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


class Asset(NamedTuple):
    content: bytes
    media_type: str


def assets() -> dict[str, Asset]:
    try:
        plotly = resources.files("plotly") / "package_data" / "plotly.min.js"
    except ModuleNotFoundError:
        raise InputError(
            'the workbench needs the extra "app". In the folder of dynsim\'s source, run '
            '`pip install ".[app]"`, or `make app`; elsewhere, run `pip install plotly`'
        ) from None
    report = resources.files("dynsim.pages.report")
    own = (resources.files("dynsim.app") / "static").iterdir()
    return {
        file.name: Asset(file.read_bytes(), kind)
        for file in (*own, plotly, report / "slider.js", report / "drawings.css")
        if (kind := _MEDIA_TYPES.get(PurePath(file.name).suffix))
    }
