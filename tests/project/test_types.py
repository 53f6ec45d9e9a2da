"""What an editor and a type checker make of a user's script."""

import inspect
import re
import subprocess
import sys
from pathlib import Path

import pytest

import dynsim

ROOT = Path(__file__).parents[2]
SCRIPT = """
import numpy as np

import dynsim
from dynsim import formulas

scenario = dynsim.load_scenario("crane-12t")
print(scenario.load.mass + scenario.brakes["service"].torque)
print(scenario.load.mas)  # wrong
result = dynsim.simulate(scenario.replace({"load.mass": 5000.0}))
print(1000 * result.summary.braking_time, result.summary.normative.handbook.deviation)
print(result.summary.braking_tme)  # wrong
print(result.summary.brakes.service.energy + result.summary.brakes["service"].impulse)
print(result.summary.brakes["service"].enrgy)  # wrong
print(result.summary.outcome + 1)  # wrong
dynsim.simulat("crane-12t")  # wrong
dynsim.plots.plot(dynsim.compare(scenario)).savefig("a.png")
dynsim.plots.plot(scenario)  # wrong
dynsim.plots.plot_spectrum(result, start=0.1)
checks: dynsim.Checks = dynsim.check(scenario)
print(checks.rows[0].status, dynsim.size(scenario).ranges[0].low, checks.plot().axes)
print(dynsim.compare(scenario).lower.normative.handbook.shares.elasticity)
print(dynsim.rate_brakes(scenario).brakes["service"].holding_margn)  # wrong
print(formulas.shoe_torque(np.array([1e3, 2e3]), 0.35, 0.3, 1).max())
formulas.shoe_torque("1 kN", 0.35, 0.3, 1.2)  # wrong
formulas.band_torque(1e3, 0.3, 0.5, 3.0, energising="lower")  # wrong
"""


def test_mypy_finds_the_wrong_lines_and_accepts_the_manual(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT, encoding="utf-8")
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        blocks = re.findall(r"(?ms)^```python\n(.*?)^```$", page.read_text(encoding="utf-8"))
        if blocks:
            (tmp_path / f"{page.stem.replace('-', '_')}.py").write_text("".join(blocks), "utf-8")
    command = [sys.executable, "-m", "mypy", *map(str, tmp_path.glob("*.py"))]
    output = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    found = set(re.findall(r"(\w+)\.py:(\d+): error(?!.*no-untyped-def)", output))
    wrong = [n for n, line in enumerate(SCRIPT.split("\n"), 1) if line.endswith("# wrong")]
    assert found == {("script", str(number)) for number in wrong}, output


def test_the_subpackages_are_offered_for_completion():
    assert {"plots", "formulas", "brakes", *dynsim.__all__} <= set(dir(dynsim))


@pytest.mark.parametrize("module", [dynsim, dynsim.formulas, dynsim.plots, dynsim.brakes])
def test_every_public_name_has_a_docstring(module):
    named = {name: getattr(module, name) for name in module.__all__}
    assert [name for name, item in named.items() if callable(item) and not item.__doc__] == []


def test_every_formula_explains_each_argument_and_where_it_comes_from():
    for name in dynsim.formulas.__all__:
        function = getattr(dynsim.formulas, name)
        if inspect.isfunction(function) and not name.endswith("_pad"):  # these only make shapes
            explained = re.findall(r"(?m)^    (\w+): ", inspect.getdoc(function))
            assert explained == list(inspect.signature(function).parameters), name
            assert re.search(r"(?m)^(Reference|Basis): ", inspect.getdoc(function)), name
