"""Heat factors, dwellings on a module and primary energy (tables 5.2 to 5.4, and appendix 3)."""

from collections.abc import Iterator

from hpsim.physics.machines import cop_models
from hpsim.physics.machines.cop_models import (
    MODULE_DWELLINGS,
    annual_performance,
    cooling_factor,
    dwellings_per_module,
)
from hpsim.physics.store.pit import area_at_m2, make_pit, volume_above_m3
from hpsim.validation.check import Check, erratum, near, printed_table

LOSS_SHARE = 0.15
HEAT_SHARES = {"monovalent": 1.0, "bivalent": 0.8}
POWER_STATION_EFFICIENCY = 0.6
DWELLINGS = 200


def checks() -> Iterator[Check]:
    """Yield the checks."""
    for row in printed_table("r107_table_5_2").itertuples():
        yield near(
            f"Table 5.2: cooling factor for {row.dwellings} dwelling{'s' * (row.dwellings > 1)}",
            row.cooling_factor,
            cooling_factor(row.heat_factor, LOSS_SHARE),
            0.1,
            note="From the printed heat factor. Both are rounded to 0.1.",
        )
    printed = printed_table("r107_table_5_3").set_index(["operation", "heat_pump"])
    for (operation, heat_pump), row in printed.iloc[1:].iterrows():  # the first row is the rule's own base
        item = f"Table 5.3: {operation} {heat_pump}"
        dwellings = dwellings_per_module(row.cooling_factor, HEAT_SHARES[operation])
        if (operation, heat_pump) == ("bivalent", "DVP"):
            corrected = near(f"{item}, conversion factor", 3.42, dwellings / MODULE_DWELLINGS, 0.01)
            yield from erratum(row.conversion_factor, corrected, "2.08/0.76/0.8 is 3.42, as the 51 dwellings confirm.")
        else:
            yield near(f"{item}, conversion factor", row.conversion_factor, dwellings / MODULE_DWELLINGS, 0.01)
        yield near(f"{item}, dwellings", row.dwellings_per_module, dwellings, 1)
    yield from _table_5_4(dict(printed.loc["bivalent"].cooling_factor))


def _table_5_4(cooling_factors: dict[str, float]) -> Iterator[Check]:
    trench, share = make_pit(24, 24, 4, 45, trench=True), HEAT_SHARES["bivalent"]
    for row in printed_table("r107_table_5_4").itertuples():
        item, is_electric = f"Table 5.4: {row.heat_pump}", row.heat_pump == "EVP"
        modules = round(DWELLINGS / dwellings_per_module(cooling_factors[row.heat_pump], share))
        yield near(f"{item}, modules", row.modules, modules)
        volume_m3, surface_m2 = modules * volume_above_m3(trench, 4.0), modules * area_at_m2(trench, 0.0)
        yield near(f"{item}, volume per dwelling (m³)", row.volume_m3_per_dwelling, volume_m3 / DWELLINGS, 0.5)
        yield near(f"{item}, surface per dwelling (m²)", row.surface_m2_per_dwelling, surface_m2 / DWELLINGS, 0.5)
        cop = cooling_factors[row.heat_pump] + 1.0 - LOSS_SHARE
        if is_electric:
            corrected = near(f"{item}, heat factor", 3.03, cop, 0.01)
            yield from erratum(row.heat_factor, corrected, "2.18 + 1 − 0.15 is 3.03, as both printed COPs confirm.")
            on_electricity = annual_performance(cop, LOSS_SHARE, share)
            yield near(f"{item}, annual COP on electricity", row.electric_cop, on_electricity, 0.01)
        elif row.heat_pump == "DVP":
            on_engine = cop_models.engine_cop(3.03, 0.35, LOSS_SHARE)
            note = "The engine's efficiency is not printed; 0.35 is inferred."
            yield near(f"{item}, heat factor", row.heat_factor, on_engine, 0.01, note=note)
        on_primary = annual_performance(cop, LOSS_SHARE, share, 1 / POWER_STATION_EFFICIENCY if is_electric else 1)
        yield near(f"{item}, annual COP on primary energy", row.primary_energy_cop, on_primary, 0.01)
