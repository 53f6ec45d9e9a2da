"""From a change in the workbench to the new result on the screen. Needs chromium on PATH."""

import runpy
import statistics

from benchmarks.measuring import ROOT, targets, under

# Ends once the browser has painted the verdict, the figures, the sketch and the charts in sight.
_CHANGE = """async (value) => {
  const input = document.querySelector('#form [name="load.mass"]');
  const view = document.getElementById("stop");
  const frame = () => new Promise(requestAnimationFrame);
  const began = performance.now();
  input.value = value;
  input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
  await new Promise((done) => new MutationObserver((_, watch) => {
    if (view.dataset.state === "current") done(watch.disconnect());
  }).observe(view, { attributes: true }));
  await frame();
  await frame();
  if (!view.querySelector(".sketch").textContent.includes(value)) throw new Error("no change");
  return performance.now() - began;
}"""


def measure(quick: bool) -> list[str]:
    support = runpy.run_path(str(ROOT / "tests/support/workbench.py"))
    with support["serving"]("crane-12t") as server, support["browsing"]() as browser:
        bench = support["Bench"](browser.new_context(viewport=support["WINDOW"]), server.address)
        bench.current("stop")
        # Each mass is new, so that the server has kept no stop for it.
        masses = [f"{6 + number / 10:g} t" for number in range(8 if quick else 40)]
        times = [bench.page.evaluate(_CHANGE, mass) for mass in masses]
    rows = {"the median change": statistics.median(times), "the slowest change": max(times)}
    return [targets(under(what, time, 300, "ms") for what, time in rows.items())]
