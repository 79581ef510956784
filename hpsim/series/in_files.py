"""Settings that name files, and the refusal that shows what each possible reading of them would give."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from pydantic import Field, model_validator

from hpsim.errors import InputError, SettingError
from hpsim.inputs.files import protect
from hpsim.tables.options import Doubt, OneOrMore, TimeOptions
from hpsim.tables.table import Table, read_table
from hpsim.tables.times import Times, find_times

_MOST_CHOICES = 12
_KEPT: ContextVar[dict[str, tuple[Table, Times]]] = ContextVar("tables")


class InFiles(TimeOptions):
    """One table of times and values, or several that are joined."""

    file: OneOrMore = Field(min_length=1, max_length=1000, description="File. A table of times and values, or several")

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, given: Any) -> Any:
        if isinstance(given, str):
            raise ValueError(f"must be a table. Write it as {{ file = {given!r} }}.")
        return given

    @property
    def name(self) -> str:
        """What messages call it."""
        return ", ".join(Path(each).name for each in self.file)

    def versions(self) -> tuple[tuple[int, int] | None, ...]:
        """Return a stamp for each file, by which what was read from it is remembered."""
        return tuple(map(_version, self.file))


S = TypeVar("S", bound=InFiles)
T = TypeVar("T")


def settled(settings: S, read: Callable[[S], T], outcome: Callable[[S, T], str]) -> T:
    """Return what is read. A doubt is refused with the outcome of each choice, and any other fault laid on ``file``."""

    def tried(chosen: dict[str, Any], doubt: Doubt) -> Iterator[str]:
        for choice in (chosen | each for each in doubt.choices):
            trial = settings.model_copy(update=choice)
            with suppress(InputError):  # such a choice is no reading
                try:
                    yield f" With {as_typed(choice)[2:-2]} it gives {outcome(trial, read(trial))}."
                except Doubt as further:
                    if further.key not in choice:
                        yield from islice(tried(choice, further), max(_MOST_CHOICES // len(doubt.choices), 1))

    try:
        return read(settings)
    except Doubt as doubt:
        raise SettingError(doubt.key, doubt.problem + "".join(islice(tried({}, doubt), _MOST_CHOICES))) from None
    except InputError as error:
        raise error if isinstance(error, SettingError) else SettingError("file", f"cannot be used: {error}") from None


@contextmanager
def sharing_tables() -> Iterator[Callable[[Path, InFiles], tuple[Table, Times]]]:
    """Yield a reader that keeps its last table for as long as the outermost such block lasts."""
    kept = _KEPT.get({})
    token = _KEPT.set(kept)

    def dated(path: Path, options: InFiles) -> tuple[Table, Times]:
        key = str([path, options.sheet, options.decimal, options.date_order, options.where, list(options.time_column)])
        if key not in kept:
            kept.clear()
            table = read_table(path, options)
            kept[key] = table, find_times(table, options.time_column)
        return kept[key]

    try:
        yield dated
    finally:
        _KEPT.reset(token)


def as_typed(value: Any) -> str:
    """Return a value as it is typed in a scenario."""
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")  # JSON allows it bare, and TOML not
    pairs = (
        f"{key if key.isascii() and key.isidentifier() else as_typed(key)} = {as_typed(value[key])}" for key in value
    )
    return f"{{ {', '.join(pairs)} }}"


def _version(name: str) -> tuple[int, int] | None:
    """Return what changes when a file does."""
    protect(Path(name))
    try:
        status = Path(name).stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
