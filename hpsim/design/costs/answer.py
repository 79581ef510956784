"""Costs of ice-store plants from their sizes and prices, without a simulation (Morawetz 1982, 5.4 and chapter 6)."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hpsim.design.costs.case import ITEMS, CostStudy, SizedPlant
from hpsim.economics.costs import Costs, annual_costs
from hpsim.economics.settings import Economics, Investment
from hpsim.engine.trace import ratio
from hpsim.errors import SettingError
from hpsim.inputs.files import read_toml
from hpsim.inputs.settings import validated
from hpsim.physics.machines import cop_models
from hpsim.scenario.layers import Layer, blaming, merged, override_layers

REPORTS_PLANTS = Path(__file__).with_name("r107-plants.toml")


def cost_tables(path: Path = REPORTS_PLANTS, overrides: Mapping[str, Any] | None = None) -> dict[str, Any]:
    """Return the figures that ``--json`` prints for a file of plants, with some settings changed by dotted key."""
    return costed(path, overrides)[1]


def costed(path: Path, overrides: Mapping[str, Any] | None) -> tuple[CostStudy, dict[str, Any]]:
    """Return the checked file of plants, and its figures."""
    origin = path.name if path == REPORTS_PLANTS else str(path)
    layers = [Layer(origin, {"name": path.stem} | read_toml(path)), *override_layers(overrides or {}, origin)]
    with blaming(layers):
        if "extends" in layers[0].tables:
            raise SettingError("extends", "has no place in a file of plants. A scenario is costed by `hpsim run`.")
        study = validated(CostStudy, merged(layers), title="a file of plants")
        plants = {name: _plant_figures(study, plant) for name, plant in study.plants.items()}
    terms = study.economics.model_dump(include={"currency", "interest_rate", "lifetime_years"})
    return study, {"name": study.name, **terms, "plants": plants}


def _plant_figures(study: CostStudy, plant: SizedPlant) -> dict[str, Any]:
    cop = plant.heat_factor or cop_models.cop_for_size(plant.heat_kw)
    cooling_factor = cop_models.cooling_factor(cop, plant.loss_share)
    source_kwh, volume_m3 = plant.modules * study.module_heat_kwh, plant.modules * study.module_volume_m3
    drive_kwh = source_kwh / cooling_factor

    def costs_over(lifetime_years: float) -> Costs:
        economics = _with_items(study.economics, plant, volume_m3, lifetime_years)
        units = economics.units(plant.setting, "economics")
        other = economics.reference.units(plant.setting, "economics.reference") if economics.reference else None
        return annual_costs(economics, units, {plant.fuel: drive_kwh}, drive_kwh * cop, other)

    costs = costs_over(study.economics.lifetime_years)
    weight = study.economics.carrier(plant.fuel).primary_energy_factor
    operation = cop, plant.loss_share, plant.heat_share
    reports_cooling_factor = cop_models.cooling_factor(cop, cop_models.ELECTRIC_LOSS_SHARE)
    dwelling_source_kwh = study.dwelling_heat_kwh * plant.heat_share * cooling_factor / cop
    return {
        "heat_factor": cop,
        "cooling_factor": cooling_factor,
        "dwellings_per_module": plant.dwellings / plant.modules,
        "dwellings_per_module_by_report": cop_models.dwellings_per_module(reports_cooling_factor, plant.heat_share),
        "dwellings_per_module_by_heat": study.module_heat_kwh / dwelling_source_kwh,
        "annual_performance": cop_models.annual_performance(*operation),
        "primary_energy_performance": cop_models.annual_performance(*operation, weight) if weight else None,
        "source_heat_kwh": source_kwh,
        "heat_delivered_kwh": costs.heat_kwh,
        "investment": costs.investment,
        "investment_per_m3": {name: amount / volume_m3 for name, amount in costs.investments.items()},
        "total_per_m3": costs.investment / volume_m3,
        "investment_per_dwelling": costs.investment / plant.dwellings,
        "investment_per_annual_source_kwh": ratio(costs.investment, source_kwh),
        "annual_cost": costs.annual,
        **_per_kwh(costs, source_kwh),
        **{f"{part}_cost_per_kwh": costs.per_kwh[part] for part in ("capital", "upkeep", "energy")},
        "net_present_value": costs.net_present_value,
        "payback_years": costs.payback_years,
        "by_lifetime": [
            {"lifetime_years": years, **_per_kwh(costs_over(years), source_kwh)} for years in study.lifetimes_years
        ],
    }


def _per_kwh(costs: Costs, source_kwh: float) -> dict[str, float | None]:
    return {"cost_per_kwh_delivered": costs.per_kwh["total"], "cost_per_kwh_source": ratio(costs.annual, source_kwh)}


def _with_items(economics: Economics, plant: SizedPlant, volume_m3: float, lifetime_years: float) -> Economics:
    prices = (
        plant.store_price_per_m3 * volume_m3,
        plant.heat_pump_price_per_kw * plant.heat_kw,
        plant.other_price_per_m3 * volume_m3,
    )
    items = {
        name: Investment.model_construct(price=price, upkeep_share=plant.upkeep_share)
        for name, price in zip(ITEMS, prices, strict=True)
    }
    return economics.model_copy(update={"investments": items | economics.investments, "lifetime_years": lifetime_years})
