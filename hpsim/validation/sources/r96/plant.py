"""Chapters 6 and 7: the heat factors, the simulated season and the costs."""

from collections.abc import Iterator

import hpsim
from hpsim.economics.cash_flow import annuity
from hpsim.economics.costs import Costs, annual_costs
from hpsim.physics.machines.cop_models import carnot_cop
from hpsim.validation.check import Check, near, of_kind, printed_table

CARNOT_EFFICIENCY = 0.55
BOILER_EFFICIENCY = 0.8


def checks() -> Iterator[Check]:
    for row in printed_table("r96_chapter_6_monthly").dropna().itertuples():
        factor = 1.0 + CARNOT_EFFICIENCY * (carnot_cop(row.evaporating_temp_c, row.condensing_temp_c) - 1.0)
        yield near(f"Chapter 6: heat factor in {row.month.title()}", row.heat_factor, factor, share=0.06)
    yield from of_kind("simulated", _season())
    yield from _costs()


def _season() -> Iterator[Check]:
    year, note = hpsim.run("karlstad-pool").summary, "Simulated, with an assumed season of 15 May to 14 September."
    heat_mwh = year["components"]["heat_pump"]["heat_kwh"] / 1e3
    yield near("Chapter 6: heat from the heat pump, MWh", 840, heat_mwh, share=0.1, note=note)
    yield near("Chapter 6: electricity with pumps, MWh", 200, year["electricity_kwh"] / 1e3, share=0.1, note=note)


def _printed_year(scenario: str) -> Costs:
    """Return the costs of the printed energies and power at a scenario's prices."""
    economics = hpsim.load(scenario, {"economics.electricity.subscribed_kw": 73}).setting("economics")
    return annual_costs(economics, {}, {"electricity": 200e3, "oil": 225e3 / BOILER_EFFICIENCY}, 1065e3)


def _costs() -> Iterator[Check]:
    costs, other = _printed_year("karlstad-pool"), _printed_year("karlstad-pool-tariff-1")
    electricity, oil_only = costs.bills["electricity"], costs.reference.annual if costs.reference else 0.0
    for item, printed, computed, tolerance in (
        ("annuity, %", 15.5, 100 * annuity(0.13, 15), 0.05),
        ("demand charge, SEK", 17_200, electricity.demand_charge, 50),
        ("electricity, SEK", 16_000, electricity.energy_charge, 0),
        ("oil, SEK", 38_250, costs.bills["oil"].total, 0),
        ("all energy, SEK", 71_450, costs.energy_total, 50),
        ("capital, SEK", 72_850, costs.capital, 150),
        ("upkeep, SEK", 11_700, costs.upkeep, 0),
        ("annual cost, SEK", 156_000, costs.annual, 300),
        ("oil alone, SEK", 181_050, oil_only, 0),
        ("saving, SEK", 25_000, oil_only - costs.annual, 300),
        ("the cheaper tariff", 2, 2 if electricity.total < other.bills["electricity"].total else 1, 0),
    ):
        yield near(f"Chapter 7: {item}", printed, computed, tolerance)
