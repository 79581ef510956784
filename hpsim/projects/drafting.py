"""Writes a first project from a few answers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from hpsim.errors import InputError, suggest
from hpsim.projects.kits import kit_named
from hpsim.series.in_files import as_typed

USUAL_OPTIONS = ("air", "boreholes", "ground-loop")
# For each way of heating: its name, what is on the bills, what the boiler burns, and its assumed yearly efficiency.
HEATINGS: dict[str, tuple[str, str | None, str, float | None]] = {
    "oil": ("Oil boiler", "oil", "oil", 0.85),
    "gas": ("Gas boiler", "gas", "gas", 0.9),
    "pellets": ("Pellet boiler", "pellets", "biomass", 0.8),
    "electricity": ("Electric boiler", "electricity", "electricity", 1.0),
    "district_heating": ("District heating", None, "district_heating", None),
}


@dataclass(frozen=True)
class Answers:
    """``bills`` is the table that a billed_load takes. Each option is some kits with + between them."""

    place: str
    use: str
    heating: str
    bills: dict[str, Any]
    price: float
    electricity_price: float
    currency: str
    options: Sequence[str]
    report: dict[str, str]


def heating_named(name: str) -> str:
    """Return a way of heating as it is spelt in ``HEATINGS``."""
    if (spelt := name.strip().lower().replace("-", "_").replace(" ", "_")) not in HEATINGS:
        raise InputError(f"Today's heating cannot be {name!r}. {suggest(spelt, HEATINGS)}")
    return spelt


def project_text(answers: Answers) -> str:
    """Return the project's file."""
    name, billed, burnt, efficiency = HEATINGS[heating_named(answers.heating)]
    of_boiler = {"fuel": burnt, "efficiency": efficiency} if billed else {}
    producer = "boiler" if billed else "district_heating"
    load = {"type": "billed_load", "use": answers.use} | (of_boiler | {"fuel": billed} if billed else {})
    prices = {"electricity": answers.electricity_price, burnt: answers.price}
    lines = [
        "format = 1",
        _line("name", name),
        _line("weather.place", answers.place),
        f'plant.connections = ["{producer}.heat -> building.heat"]',
        *(_line(f"report.{key}", text) for key, text in answers.report.items()),
        "",
        "[components]" + "                         # the efficiency is assumed" * bool(billed),
        _line("building", load | {"bills": answers.bills}),
        _line(producer, {"type": producer} | of_boiler),
        "",
        "[economics]                          # without VAT",
        _line("currency", answers.currency),
        *(_line(f"{source}.price_per_kwh", price) for source, price in prices.items()),
        "",
        "[options]                            # `hpsim list kits` shows the others",
    ]
    for option in dict.fromkeys(answers.options):
        kits = [each.strip().lower() for each in option.split("+")]
        for each in kits:
            kit_named(each)
        lines.append(_line(f"{'-'.join(kits).replace(' ', '-')}.kits", kits))
    return "\n".join(lines) + "\n"


def _line(key: str, value: Any) -> str:
    return f"{key} = {as_typed(value)}"
