"""Settings that name files, and the refusal that shows what each possible reading of them would give."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import Field, PrivateAttr, model_validator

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

    _content: Any = PrivateAttr(None)

    @model_validator(mode="before")
    @classmethod
    def _is_a_table(cls, given: Any) -> Any:
        if isinstance(given, str):
            raise ValueError(f"must be a table. Write it as {{ file = {given!r} }}.")
        return given

    @model_validator(mode="after")
    def _read(self) -> Self:
        if self._content is None:
            self._content = _remembered(type(self), self.model_dump_json(), tuple(map(_version, self.file)))
        return self

    @property
    def name(self) -> str:
        """What messages call it."""
        return ", ".join(Path(each).name for each in self.file)

    def content(self) -> Any:
        """Return what the files hold, if they are of a kind that is read as soon as its settings are checked."""


@lru_cache(maxsize=32)
def _remembered(cls: type[InFiles], settings: str, versions: tuple[Any, ...]) -> Any:
    """Read the files once for all the variants of a study."""
    return cls.model_construct(**json.loads(settings)).content()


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
def sharing_tables() -> Iterator[None]:
    """Keep the last dated table for as long as the outermost such block lasts."""
    token = _KEPT.set(_KEPT.get({}))
    try:
        yield
    finally:
        _KEPT.reset(token)


def dated_table(path: Path, options: InFiles) -> tuple[Table, Times]:
    """Return a file's table, and the times of its rows."""
    kept = _KEPT.get({})
    key = str([path, options.sheet, options.decimal, options.date_order, options.where, list(options.time_column)])
    if key not in kept:
        kept.clear()
        table = read_table(path, options)
        kept[key] = table, find_times(table, options.time_column)
    return kept[key]


def as_typed(value: Any) -> str:
    """Return a value as it is typed in a scenario."""
    if not isinstance(value, dict):
        return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")  # JSON allows it bare, and TOML not
    keys = [key if key.isascii() and key.isidentifier() else as_typed(key) for key in value]
    pairs = map("{} = {}".format, keys, map(as_typed, value.values()))
    return f"{{ {', '.join(pairs)} }}"


def _version(name: str) -> tuple[int, int] | None:
    """Return what changes when a file does."""
    protect(Path(name))
    try:
        status = Path(name).stat()
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_size
