"""Which band of a scenario a study is about."""

from dynsim.brakes.band import BandBrake
from dynsim.casewise import require
from dynsim.errors import InputError
from dynsim.scenario.loading import Scenario
from dynsim.sections.fields import suggestion
from dynsim.text.reading import quoted


def chosen_band(scenario: Scenario, name: str | None) -> tuple[str, BandBrake]:
    """The named one, or else the only one."""
    bands = {
        key: each for key, each in scenario.friction_brakes.items() if isinstance(each, BandBrake)
    }
    require(bool(bands), "this study is for a band brake, and the scenario has none")
    if name is None:
        require(
            len(bands) == 1, f"there are several bands; choose with --brake: {', '.join(bands)}"
        )
        (name,) = bands
    if name not in bands:
        raise InputError(f"{quoted(name)} is not a band brake; {suggestion(name, bands)}")
    return name, bands[name]
