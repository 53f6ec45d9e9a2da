"""Keys for the title block of a report."""

import datetime

from pydantic import field_validator

from dynsim.sections.fields import Section, option


class Document(Section):
    """These keys fill the report's title block. A key that you leave out gives an empty box."""

    project: str = option("The report belongs to this project.", "")
    number: str = option("The report has this document number.", "")
    date: str = option("The report carries this date, which may be in any form.", "")
    prepared_by: str = option("This person prepared the report.", "")
    checked_by: str = option("This person checked the report.", "")
    approved_by: str = option("This person approved the report.", "")

    @field_validator("date", mode="before")
    @classmethod
    def _date_as_text(cls, value: object) -> object:
        """TOML reads 2026-03-01 without quotes as a date."""
        return value.isoformat() if isinstance(value, datetime.date) else value
