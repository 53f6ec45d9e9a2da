"""Install dynsim with the lowest version of each dependency, and run the main commands.

`make lowest` runs this in a new environment.
"""

import shlex
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).parents[2]
COMMANDS = """
--help
list
keys band
schema -o schema.json
new crane.toml --from crane-12t
run crane.toml --set "load.mass=20000 lb" -o stop.h5 --plot stop.png
run crane.toml --method Radau
run drawworks-worn -o worn.h5
pads worn.h5 --map map.png --band band.svg --gradient gradient.pdf --spectrum spectrum.png
show stop.h5
export stop.h5 -o stop.csv --units oilfield
brake drawworks
compare crane.toml --plot compare.png
modes deep-hoist --plot modes.png
check crane.toml --rules osha
size crane.toml --set limits.brake_factor=2
duty drawworks-trip --set duty.repeats=3 --plot duty.png
sweep crane.toml --vary "load.mass=normal(10 t, 1 t)" --samples 100 -o sweep.h5 --plot sweep.png
report stop.h5
fit crane.toml log.csv --key load.mass -o fitted.toml --plot fit.png
"""
# A synthetic log for the fit.
LOG = (
    "import dynsim, numpy; stop = dynsim.simulate('crane-12t');"
    "numpy.savetxt('log.csv', numpy.c_[stop.time, stop['load/speed']][::5], '%.4f', ',',"
    "header='time [s],hook speed [m/s]', comments='')"
)


def main():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lowest = [each.replace(">=", "==") for each in project["dependencies"]]
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", ROOT, *lowest], check=True)
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([sys.executable, "-c", LOG], cwd=folder, check=True)
        for line in COMMANDS.strip().splitlines():
            print(f"dynsim {line}", flush=True)
            command = [sys.executable, "-m", "dynsim", *shlex.split(line)]
            subprocess.run(command, cwd=folder, stdout=subprocess.DEVNULL, check=True)


if __name__ == "__main__":
    main()
