"""The pads of one brake in a stop, as a result of their own."""

from typing import Any

from dynsim.output.pads import PadsData
from dynsim.output.summary import without_notices
from dynsim.pages.pad_tables import impact_columns, pad_columns_of, records
from dynsim.result.shown import Shown
from dynsim.scenario.loading import Scenario


class PadLoads(Shown, PadsData):
    kind = "pads"

    @property
    def scenario(self) -> Scenario:
        return self.stop.scenario

    def to_dict(self) -> dict[str, Any]:
        data = {"brake": self.brake, "pads": records(pad_columns_of(self))}
        if self.pads.is_elastic:
            data["impacts"] = records(impact_columns(self.pads))
        if self.doubts:
            data.update(
                ranges=self.doubts, matters_most=self.doubts[0]["key"], warnings=self.warnings
            )
        return without_notices(data | {"assessment": self.assessment.to_dict()})
