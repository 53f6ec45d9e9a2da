"""Keys for the title block of a report."""

import datetime

from pydantic import field_validator

from dynsim.sections.fields import Section, option


class Document(Section):
    """The title block of the report. A key that is left out leaves a box to fill in by hand."""

    project: str = option("The project that the report belongs to.", "")
    number: str = option("The number of the document.", "")
    date: str = option("The date of the document, in any form.", "")
    prepared_by: str = option("The person who prepared the report.", "")
    checked_by: str = option("The person who checked the report.", "")
    approved_by: str = option("The person who approved the report.", "")

    @field_validator("date", mode="before")
    @classmethod
    def _date_as_text(cls, value: object) -> object:
        """TOML reads 2026-03-01 without quotes as a date."""
        return value.isoformat() if isinstance(value, datetime.date) else value
