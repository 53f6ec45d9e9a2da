"""All that a stored file holds, as plain data to compare with result/stored*.json."""

import json
import zlib
from pathlib import Path

from dynsim.sections.fields import walk
from dynsim.studies.limits.rules import load_rules

STORED = Path(__file__).parents[1] / "result" / "stored"
VALUES = sorted(STORED.parent.glob("stored*.json"))

_RULE_KEYS = "measure bound limit source verified loads directions faults brakes when"


def _plain(data):
    return json.loads(json.dumps(data))


def scenario_values(scenario):
    return _plain({key: value for key, value, _ in walk(scenario)})


def rule_values(path):
    return _plain([[getattr(r, key) for key in _RULE_KEYS.split()] for r in load_rules([path])])


def _array(series):
    cells = series.values.ravel().tolist()
    return {
        "units": series.units,
        "axes": series.dimensions,
        "shape": series.values.shape,
        "ends": repr(cells[:1] + cells[-1:]),  # as text, since NaN equals nothing
        "crc32": zlib.crc32(json.dumps(cells).encode()),
    }


def result_values(result):
    return _plain(
        {
            "kind": result.kind,
            "version": result.version,
            "summary": result.summary.flat(),
            "events": result.events,
            "arrays": {name: _array(series) for name, series in result.series.items()},
            "scenario": scenario_values(result.scenario) if result.scenario else {},
        }
    )
