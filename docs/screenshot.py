"""Take the picture of the workbench. `make docs` runs this. It needs chromium on PATH."""

import runpy
from pathlib import Path

DOCS = Path(__file__).parent


def main() -> None:
    support = runpy.run_path(str(DOCS.parent / "tests/support/workbench.py"))
    with support["serving"]("crane-12t") as server, support["browsing"]() as browser:
        window = browser.new_context(viewport={"width": 1366, "height": 800})
        bench = support["Bench"](window, server.address)
        bench.current("stop")
        bench.click("Pin this run")
        bench.type("brakes.service.torque", "480 N*m")
        bench.current("stop")
        bench.page.screenshot(path=DOCS / "images/workbench.png", animations="disabled")


if __name__ == "__main__":
    main()
