"""The [report] table of a scenario."""

import datetime
import re
from typing import Any

from pydantic import Field, field_validator

from hpsim.documents.edition import LanguageCode
from hpsim.inputs.settings import Settings

LONGEST_LINE = 500


class Logo(Settings):
    """A picture in a file."""

    file: str = Field(description="The file")


class ReportSettings(Settings):
    """The report's cover and language. They change no result."""

    client: str = Field("", max_length=LONGEST_LINE, description="Client. For whom the report is made")
    author: str = Field("", max_length=LONGEST_LINE, description="Author. Who made it")
    date: str = Field("", max_length=LONGEST_LINE, description="Date. Write 2026-03-31, or any words. Unset: today")
    building: str = Field("", max_length=LONGEST_LINE, description="Building. Its name or address")
    logo: Logo | None = Field(None, description="Logo of the author. A PNG, JPEG or SVG file")
    checks: tuple[str, ...] = Field((), max_length=50, description="What to check on site. A project's kits add theirs")
    language: LanguageCode = Field("en", description="Language. English, Swedish or German")

    @field_validator("date", mode="before")
    @classmethod
    def _as_text(cls, given: Any) -> Any:
        return f"{given:%Y-%m-%d}" if isinstance(given, datetime.date) else given

    @field_validator("date")
    @classmethod
    def _is_in_the_calendar(cls, text: str) -> str:
        try:
            _day_or_words(text)
        except ValueError:
            raise ValueError(f"is {text}, which is not in the calendar. Write year, month and day.") from None
        return text

    @property
    def day(self) -> datetime.date | str:
        """The date, or the words that stand in its place."""
        return _day_or_words(self.date)


def _day_or_words(text: str) -> datetime.date | str:
    return datetime.date.fromisoformat(text) if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else text
