"""A year under control by prices, beside the linear program for the lowest bill of a like year."""

import tempfile
from pathlib import Path

import hpsim
from benchmarks.lowest_bill import Case, lowest_bill, made_up_year, planned_flows
from benchmarks.timing import Figure, median_seconds

FLATS = {
    "weather": {"climate": "stockholm"},
    "control": {"strategy": "prices"},
    "plant": {"connections": ["heat_pump.heat -> tank.charge", "tank.heat -> heater.heat -> flats.heat"]},
    "components": {
        "flats": {"type": "house_load", "dwellings": 40, "heating_kwh": 8000, "hot_water_kwh": 2500},
        "heat_pump": {"type": "air_heat_pump", "heat_kw": 110},
        "tank": {"type": "buffer_tank", "volume_m3": 3},
        "heater": {"type": "boiler", "fuel": "electricity"},
        "household": {"type": "electric_load", "annual_kwh": 100_000},
        "roof": {"type": "photovoltaics", "peak_kw": 50},
        "battery": {"type": "battery", "capacity_kwh": 50},
    },
}


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as folder:
        year, file = made_up_year(), Path(folder) / "spot.csv"
        year["spot_sek_per_kwh"].rename("Price (SEK/kWh)").to_csv(file, index_label="Time")
        return [figure for per_kw in (0, 80) for figure in figures(Case(year, 58, 50, per_kw), file)]


def figures(case: Case, file: Path) -> list[Figure]:
    market = {"hourly_prices": {"file": str(file)}}
    tariff = market | {"price_per_kwh": 0.7, "demand_charge_per_kw_month": case.peak_per_kw, "export": market}
    scenario = hpsim.load(FLATS | {"economics": {"electricity": tariff}})
    which = "with a peak charge" if case.peak_per_kw else "at spot prices"
    bound_s = median_seconds(lambda: lowest_bill(case), repeats=3)
    return [
        Figure(f"SciPy's lowest bill of a year, {which}", "s", bound_s),
        Figure("  the daily plans of that year", "s", median_seconds(lambda: planned_flows(case), 5), bound_s),
        Figure("  a whole controlled run", "s", median_seconds(lambda: hpsim.run(scenario), 5), bound_s),
    ]
