"""A setting whose lists come from a table in a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from hpsim.errors import InputError, SettingError
from hpsim.inputs.settings import validated
from hpsim.tables.options import TableOptions


def names_file(given: Any) -> bool:
    """Tell whether a setting, as it was written, takes its lists from a file."""
    return isinstance(given, dict) and "file" in given


def from_file(given: dict[str, Any], choice: str, read: Callable[[Any, Any], dict[str, Any]]) -> dict[str, Any]:
    """Return what ``read`` makes of the file's table and of the key that chooses rows, with the other keys on top."""
    from hpsim.tables.table import read_table

    options = {key: value for key, value in given.items() if key.lower() in TableOptions.model_fields}
    rest = {key: value for key, value in given.items() if key not in ("file", choice, *options)}
    try:
        return read(read_table(Path(str(given["file"])), validated(TableOptions, options)), given.get(choice)) | rest
    except SettingError:
        raise
    except InputError as error:
        raise SettingError("file", f"cannot be used: {error}") from None
