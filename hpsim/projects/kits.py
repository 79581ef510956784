"""A kit is a data file: parts, how they join a plant, example prices, and sizes that follow the load."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from pydantic import ConfigDict, Field

from hpsim.errors import InputError, SettingError, suggest
from hpsim.inputs.bundled import bundled
from hpsim.inputs.files import anchored, read_toml
from hpsim.inputs.formulas import worked_out
from hpsim.inputs.gaps import advice
from hpsim.inputs.settings import Settings, validated
from hpsim.scenario.layers import Layer, Tables, blaming, file_named, merged, stacked, value_at


class Joins(Settings):
    """The [joins] table: how a kit's parts meet today's plant and the other kits."""

    heat: str | None = Field(None, description="A port that gives heat. It comes before today's producers")
    cold: str | None = Field(None, description="A port that gives cooling, if anything is cooled")
    drive: str | None = Field(None, description="The port that drives the brine")
    source: tuple[str, ...] = Field((), max_length=2, description="The ports by which the brine enters and leaves")
    place: float = Field(0.0, description="Its place in the brine's loop. The lowest comes first after the heat pump")
    sensor: str | None = Field(None, description="The source's temperature. Other kits' lines call it SENSOR")
    tank: str | None = Field(None, description="A tank. It lies on a branch after the heat pump")
    connections: tuple[str, ...] = Field((), description="The lines among its own parts")
    needs: tuple[str, ...] = Field((), description="Components that another kit must bring")
    implied_by: dict[str, Any] = Field({}, description="An option that has these settings gets the kit unasked")


class IfGiven(Settings):
    """An [[if_given]] table. It may also have any key of a kit."""

    model_config = ConfigDict(extra="allow")

    keys: tuple[str, ...] = Field(description="Settings. The table holds if the option gives one of them")


class Kit(Settings):
    """A kit's file. Any number in it may be a formula that begins with =."""

    format: int = Field(1, ge=1, le=1, description="Version of the file format")
    name: str = Field(description="What an option calls it")
    description: str = Field("", description="What it is")
    includes: tuple[str, ...] = Field((), description="Other kits that it brings, if the option does not have them")
    expected: tuple[str, ...] = Field((), description="Warnings that belong to its design, as in a scenario's [plant]")
    checks: tuple[str, ...] = Field((), description="What must be checked on site")
    joins: Joins = Field(Joins(), description="How its parts are wired")
    shared: dict[str, float] = Field({}, description="Numbers for the formulas of all kits in the option")
    sizes: dict[str, Any] = Field({}, description="Formulas that the others may use by name")
    limits: dict[str, str] = Field({}, description="For each key of a project's [limits], the figure that it bounds")
    components: dict[str, dict[str, Any]] = Field({}, description="Its parts, as in a scenario")
    investments: dict[str, dict[str, Any]] = Field({}, description="Example prices. A price has one for each currency")
    prices: dict[str, dict[str, Any]] = Field({}, description="Parts of tariffs, for a project that lacks them")
    price_checks: tuple[str, ...] = Field((), description="What must be checked if those prices are used")
    simulation: dict[str, Any] = Field({}, description="The years that it needs, as in a scenario")
    sizing: dict[str, Any] = Field({}, description="What to size, as in a scenario")
    beside_a_store: dict[str, Any] = Field({}, description="What changes in it if a later source has a sensor")
    if_given: tuple[IfGiven, ...] = Field((), description="What changes in it if the option has certain settings")

    def among(self, kits: Sequence["Kit"], own: Tables) -> "Kit":
        """Return it as it is built in an option with these kits and its ``own`` tables."""
        changes = [self.beside_a_store if self.later_sensors(kits) else {"beside_a_store": None}]
        changes += [each.model_extra or {} for each in self.if_given if any(value_at(own, key) for key in each.keys)]
        return validated(Kit, merged([Layer("", each) for each in (self.model_dump(), *changes)]), title="a kit")

    def later_sensors(self, kits: Sequence["Kit"]) -> list[str]:
        """Return the sensors of the sources that the brine reaches after this one."""
        later = sorted((kit for kit in kits if kit.joins.place > self.joins.place), key=lambda kit: kit.joins.place)
        return [kit.joins.sensor for kit in later if kit.joins.sensor]

    def for_load(self, known: Mapping[str, float]) -> Tables:
        """Return its tables, with every formula worked out."""
        known = {"low_share": 1.0, **known}
        for name, formula in self.sizes.items():
            known[name] = worked_out(formula, known, f"sizes.{name}")
        names = ("components", "investments", "simulation", "sizing", "beside_a_store")
        return {key: worked_out(getattr(self, key), known, key) for key in names}


def ready_kits() -> dict[str, Path]:
    """Return the kits that come with hpsim."""
    return bundled("kits")


def kit_named(given: Any) -> tuple[Kit, list[Layer]]:
    """Return a ready kit or that of a file, and the layers that it was read from."""
    if isinstance(given, dict) and set(given) == {"file"}:
        path = _find(given["file"], Path())
    elif isinstance(given, str) and (name := given.strip().lower().replace("_", "-").replace(" ", "-")) in ready_kits():
        path = ready_kits()[name]
    else:
        raise InputError(f"{given!r} is not a kit. {advice(str(given))}{suggest(str(given), ready_kits())}")
    layers = stacked(_read(path), path, _find, _read)
    with blaming(layers):
        tables = _together(layers)
        if isinstance(tables.get("format"), int) and tables["format"] > 1:
            raise SettingError("format", f"is {tables['format']}, and this hpsim reads up to 1. Upgrade hpsim.")
        return validated(Kit, tables, title="a kit"), layers


def _together(layers: list[Layer]) -> Tables:
    """Unlike a scenario, a kit adds to the sizing, the checks and the expected warnings of the one that it extends."""
    tables = merged([layer for layer in layers if layer.tables != {"sizing": None}])
    sizes = [each for layer in layers if isinstance(own := layer.tables.get("sizes"), dict) for each in own]
    if isinstance(tables.get("sizes"), dict):  # each is worked out where it is last written
        in_order = reversed(dict.fromkeys(reversed(sizes)))
        tables["sizes"] = {name: tables["sizes"][name] for name in in_order if name in tables["sizes"]}
    for key in ("checks", "expected"):
        if all(isinstance(layer.tables.get(key, []), list) for layer in layers):
            tables[key] = [each for layer in reversed(layers) for each in layer.tables.get(key, [])]
    return tables


def _find(name: str, folder: Path) -> Path:
    return file_named(name, folder, ready_kits() | bundled("kits/bases"), "kit")


def _read(path: Path) -> Layer:
    is_ready = path in (ready_kits() | bundled("kits/bases")).values()
    return Layer(f"the kit {path.stem}" if is_ready else str(path), anchored(read_toml(path), path.resolve().parent))
