"""For whom a document is written, by whom, and in which language."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, get_args

LanguageCode = Literal["en", "sv", "de"]
LANGUAGES: tuple[str, ...] = get_args(LanguageCode)


@dataclass(frozen=True)
class Edition:
    """``terms`` has the label that stands for each key, such as ``store`` or ``store.depth_m``, in a text."""

    language: str = "en"
    has_cover: bool = False
    client: str = ""
    author: str = ""
    date: datetime.date | str | None = None  # unset: today
    terms: Mapping[str, str] = field(default_factory=dict)
    building: str = ""
    logo: Path | None = None
