"""The ready plants and kits."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from hpsim.economics.settings import Economics
from hpsim.inputs.bundled import bundled
from hpsim.projects.kits import Kit, kit_named, ready_kits
from hpsim.scenario.layers import Tables, layers_of, merged


@dataclass(frozen=True, eq=False)
class Ready:
    """A ready plant. Its ``family`` is the plant at the bottom of what it extends."""

    key: str
    path: Path
    tables: Tables
    family: str


@cache
def ready_plants() -> dict[str, Ready]:
    """Return the ready plants by name."""
    plants = {}
    for key, path in bundled("scenarios").items():
        layers = layers_of(path)
        plants[key] = Ready(key, path, merged(layers), Path(layers[0].origin).stem)
    return plants


def families() -> list[list[Ready]]:
    """Return the plants in groups with one load and prices of one year. The largest is first."""
    groups: dict[tuple[str, object], list[Ready]] = {}
    for plant in ready_plants().values():
        groups.setdefault((plant.family, money_of(plant.tables)), []).append(plant)
    return sorted(groups.values(), key=lambda group: -len(group))


def money_of(tables: Tables) -> tuple[str, int | None] | None:
    """Return the currency and the year of a plant's prices, if it has any."""
    if not isinstance(economics := tables.get("economics"), dict):
        return None
    return economics.get("currency", Economics.model_fields["currency"].default), economics.get("price_year")


@cache
def kits() -> dict[str, Kit]:
    """Return the ready kits, the heat sources first."""
    found = {name: kit_named(name)[0] for name in ready_kits()}
    return dict(sorted(found.items(), key=lambda each: (not each[1].joins.heat, bool(each[1].joins.needs))))
