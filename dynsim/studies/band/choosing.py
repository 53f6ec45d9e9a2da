"""Which band of a scenario a study is about."""

from dynsim.brakes.band import BandBrake
from dynsim.casewise import need
from dynsim.errors import InputError
from dynsim.notices import filed
from dynsim.scenario.loading import Scenario
from dynsim.sections.fields import suggestion
from dynsim.text.reading import quoted


def chosen_band(scenario: Scenario, name: str | None) -> tuple[str, BandBrake]:
    """The named one, or else the only one."""
    bands = {
        key: each for key, each in scenario.friction_brakes.items() if isinstance(each, BandBrake)
    }
    need(bool(bands), "this study is for a band brake, and the scenario has none", "brakes")
    if name is None:
        need(
            len(bands) == 1,
            "there are several bands; choose one with {--brake}: {names}",
            names=", ".join(bands),
        )
        (name,) = bands
    if name not in bands:
        text = f"{quoted(name)} is not a band brake; {suggestion(name, bands)}"
        raise InputError(filed(text, "unknown-name", "brakes"))
    return name, bands[name]
