"""The last few stops, so that the pads, a pinned run and a download need not run theirs again."""

import json
import threading

import dynsim
from dynsim.sections.fields import written

KEPT = 4
_stops: dict[str, dynsim.Result] = {}
_lock = threading.Lock()


def stop_of(scenario: dynsim.Scenario) -> dynsim.Result:
    # The values as well as the words, because a catalogue may change on the disk.
    key = json.dumps([written(scenario), scenario.as_given()], default=str)
    result = _stops.get(key) or dynsim.simulate(scenario)
    with _lock:
        _stops.pop(key, None)
        _stops[key] = result
        if len(_stops) > KEPT:
            del _stops[next(iter(_stops))]
    return result
