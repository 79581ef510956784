"""What a project adds to the checks of tables from the browser: options, kits of one's own, and the logo."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import read_toml
from hpsim.scenario.layers import Tables

if TYPE_CHECKING:
    from hpsim.app.uploads import Uploads

_TABLES = ("weather", "plant", "economics", "report", "limits", "options", "all_options", "components")
_LISTS_OF_BILLS = ("monthly", "mean_c", "degree_days")


def with_project_files(tables: Tables, uploads: "Uploads") -> Tables:
    """Return tables in which the logo and each kit's file are named as all other files are, and check the options."""
    confined = dict(tables)
    for key, table in tables.items():
        if isinstance(table, dict) and _is(key, "report"):
            logos = {
                name: {"file": each} for name, each in table.items() if _is(name, "logo") and isinstance(each, str)
            }
            confined[key] = table | logos
        elif isinstance(table, dict) and _is(key, "options"):
            confined[key] = {name: _option(option, uploads) for name, option in table.items()}
        elif _is(key, "all_options"):
            confined[key] = _option(table, uploads)
    return confined


def _is(key: str, name: str) -> bool:
    return key.strip().lower() == name


def _option(option: Any, uploads: "Uploads") -> Any:
    if not isinstance(option, dict):
        return option
    kits = {
        key: [_kit(each, uploads) for each in (given if isinstance(given, list) else [given])]
        for key, given in option.items()
        if _is(key, "kits")
    }
    return uploads.confined(option | kits)


def _kit(given: Any, uploads: "Uploads") -> Any:
    if isinstance(given, str) and given.lower().endswith(".toml"):
        given = {"file": given}
    if isinstance(given, dict) and "file" in given:
        path = Path(uploads.named(str(given["file"])))
        if path.is_relative_to(uploads.root):  # one that was named on the command line is the user's own
            _check_kit(path, uploads)
    return given


def _check_kit(path: Path, uploads: "Uploads") -> None:
    """A kit is read from its own file, so what it names cannot be turned to the uploads."""
    tables = read_toml(path)
    below = [str(tables.pop(key)) for key in list(tables) if _is(key, "extends")]
    is_on_ready = all(name in bundled("kits") | bundled("kits/bases") for name in below)
    parts = [
        tables,
        *(table for key, table in tables.items() if _is(key, "beside_a_store") and isinstance(table, dict)),
    ]
    if not is_on_ready or _names_files(tables):
        raise InputError(
            say("The kit {name} names another file. In the app, a kit may only extend a ready kit.", name=path.name)
        )
    for each in parts:
        uploads.confined(each)


def _names_files(value: Any) -> bool:
    if isinstance(value, dict):
        return any(_is(key, "file") or _is(key, "fill_from") or _names_files(each) for key, each in value.items())
    return isinstance(value, list) and any(map(_names_files, value))


def check_shape(tables: Tables) -> Tables:
    """Refuse tables that the steps cannot even show. Wrong values are shown, and reported beside their fields."""

    def need(key: str, value: Any, kind: Any = dict) -> None:
        if not isinstance(value, kind):
            raise InputError(say("{key} is missing, or is not written as it should be.", key=key))

    need("[components]", tables.get("components"))
    for key in _TABLES:
        need(f"[{key}]", tables.get(key, {}))
    for name, part in tables["components"].items():
        need(f"[components.{name}]", part)
        need(f"components.{name}.bills", bills := part.get("bills", {}))
        for key in _LISTS_OF_BILLS if "monthly" in bills else ():
            need(f"components.{name}.bills.{key}", bills.get(key, []), list)
    for name, option in tables.get("options", {}).items():
        need(f"[options.{name}]", option)
        need(f"options.{name}.economics", economics := option.get("economics", {}))
        need(f"options.{name}.economics.investments", economics.get("investments", {}))
    return tables
