"""Seeded random plants under control by prices, each in a price year of its own.

To try many: python -m tests.simulation.random_control 500
"""

import random
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

import hpsim
from hpsim.simulation.control.steering import BATTERY_GIVEN_UP, HEAT_GIVEN_UP
from tests.simulation import random_networks
from tests.simulation import random_plants as parts

HOURS = pd.date_range("2001", periods=8760, freq="h")


def spot_prices(seed):
    """Return a year that is anything from nearly flat to wild, with spikes and negative prices."""
    dice, hours = np.random.default_rng(seed), np.arange(len(HOURS))
    wildness, clock = dice.choice([0.02, 0.3, 0.6, 1.0]), 2 * np.pi * (hours % 24) / 24
    by_day = np.interp(hours, 24 * np.arange(366), dice.normal(0, 0.6, 366))
    swing = 0.5 * np.cos(2 * clock - 3.6) - dice.uniform(-0.3, 0.6) * np.cos(clock) + dice.normal(0, 0.2, len(hours))
    spikes = 10 * (dice.random(len(hours)) < 0.002)
    return dice.uniform(0.2, 1.2) * np.exp(wildness * by_day) * (1 + wildness * (swing + spikes))


def write_prices(file, prices):
    pd.Series(prices, HOURS, name="Price (SEK/kWh)").to_csv(file, index_label="Time")
    return {"file": str(file)}


def simple_plant(dice):
    plant = parts.Draft(dice, kw=8 * 25 ** dice.random())
    dice.choice([parts.house_load, parts.building])(plant)
    plant.add("pump", "air_heat_pump", heat_kw=plant.kw * dice.uniform(0.5, 1.5))
    if plant.maybe(0.2):
        plant.components["pump"]["blocked"] = [{"from_hour": 17, "to_hour": 19}]
    random_networks.lead_heat(plant, ["pump.heat"], ["load"], 0, with_tanks=True)
    return {
        "weather": {"climate": dice.choice(["stockholm", "gothenburg"])},
        "simulation": {"start": dice.choice(["01-01", "07-01", "10-15"]), "step": "1h"},
        "plant": {"connections": plant.connections},
        "components": plant.components,
    }


def tariff(dice, market):
    table = {"price_per_kwh": dice.uniform(0.1, 1), "hourly_prices": market, "export": {"hourly_prices": market}}
    if dice.random() < 0.3:
        table["time_of_use"] = {"day": {"price_per_kwh": 1.2, "days": "mon-sat", "from_hour": 6.5, "to_hour": 22}}
    if dice.random() < 0.5:
        table |= {"demand_charge_per_kw_month": dice.uniform(5, 120), "peaks_per_month": dice.choice([1, 3])}
        table |= dice.choice([{}, {"peak_hours": {"from_hour": 22, "to_hour": 6, "weight": 0.5}}])
    if dice.random() < 0.15:
        table["demand_charge_per_kw_year"] = dice.uniform(100, 900)
    if dice.random() < 0.3:
        table["time_zone"] = "Europe/Stockholm"
    return table


def draw(seed, folder):
    """Return a site's tables. One in three has a whole network for its plant."""
    dice = random.Random(seed)
    tables = simple_plant(dice) if seed % 3 else random_networks.draw(seed)
    kw = max(table.get("heat_kw") or 5 for table in tables["components"].values())
    beside = {
        "panels": {"type": "photovoltaics", "peak_kw": kw * dice.uniform(0.2, 2)},
        "household": {"type": "electric_load", "annual_kwh": kw * dice.uniform(100, 1500)},
        "battery": {"type": "battery", "capacity_kwh": kw * dice.uniform(0.1, 3)},
    }
    tables["components"] |= {name: table for name, table in beside.items() if dice.random() < 0.5}
    market = write_prices(Path(folder) / f"spot-{seed}.csv", spot_prices(seed))
    fuels = {name: {"price_per_kwh": dice.uniform(0.4, 1.5)} for name in ("oil", "gas", "diesel", "district_heating")}
    fuels["district_heating"]["demand_charge_per_kw_year"] = dice.choice([0, 800])
    return tables | {"economics": {"vat": dice.choice([0, 0.25]), "electricity": tariff(dice, market), **fuels}}


def faults(seed):
    """Yield a sentence for each thing that does not hold. A plan that had to be given up counts as one."""
    with tempfile.TemporaryDirectory() as folder:
        tables = draw(seed, folder)
        usual = hpsim.run(tables).summary
        tables["control"] = {"strategy": "prices"}
        result = hpsim.run(tables)
        year = result.summary
        yield from (each for each in year["warnings"] if each.endswith((HEAT_GIVEN_UP, BATTERY_GIVEN_UP)))
        if year["unmet_heat_kwh"] > usual["unmet_heat_kwh"] + 1e-9 * usual["heat_demand_kwh"]:
            yield f"control leaves {year['unmet_heat_kwh'] - usual['unmet_heat_kwh']:.3g} kWh more unmet"
        if year["first_year_bill"] - usual["first_year_bill"] > 0.005 * abs(usual["first_year_bill"]):
            yield f"control raises the bill from {usual['first_year_bill']:.0f} to {year['first_year_bill']:.0f}"
        if not year["energy_balance_error"] < 1e-8:
            yield f"the ledger is out by {year['energy_balance_error']:.1e}"

        prices, hour = spot_prices(seed), random.Random(seed).randrange(len(HOURS))
        prices[hour] += 20 if seed % 2 else -20
        market = write_prices(Path(folder) / "changed.csv", prices)
        tables["economics"]["electricity"] |= {"hourly_prices": market, "export": {"hourly_prices": market}}
        differs = (hpsim.run(tables).series != result.series).any(axis=1).to_numpy()
        changed_at = list(result.series.index.strftime("%m%d%H")).index(f"{HOURS[hour]:%m%d%H}")
        if differs.any() and changed_at - differs.argmax() > 35:
            yield f"a price changes what happens {changed_at - differs.argmax()} hours before it"


if __name__ == "__main__":
    parts.main(*map(int, sys.argv[1:]), faults=faults)
