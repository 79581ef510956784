"""A water machine against a year of a 210 kW inverter heat pump on an electrolyser's cooling water.

The log, from Klimaquartier Neue Weststadt, is the QuaSi project's (MIT licence), and is not shipped with hpsim. The
plant is driven by the logged heat and the logged temperatures of source and supply, and its electricity is compared.
The machine's data sheet is not known.
"""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd

import hpsim
from hpsim.catalogue.entry import entries
from hpsim.units import HOURS_PER_DAY
from hpsim.validation.check import Check, data_with, lacking, near, of_basis, of_kind, rms

TITLE = "A water-to-water heat pump on waste heat, 2023"

LOG = "sites/waste_heat_2023.csv"
MACHINE = "water-inverter-median"
HEAT_KW = 210.0
# Its rows are taken as they stand, with no shift for summer time.
TIME_ZONE = "+01:00"
# The hours of a gap are simulated, but not compared.
LONGEST_GAP_H = 48
PERIOD = "2023-01-01..2023-12-31"
SECOND_HALF = "2023-07-01"
FITTED = {"components.pump.field_factor": (0.5, 1.2), "components.pump.machine.standby_w": (0.0, 200.0)}


def checks() -> Iterator[Check]:
    if not (data := data_with(LOG)):
        yield lacking("Electricity", LOG)
        return
    yield from of_basis("blind", of_kind("measured", _checks(data / LOG)))


def _checks(path: Path) -> Iterator[Check]:
    log = pd.read_csv(path, index_col="time", parse_dates=True)
    scenario = plant(path)
    settings = _fitted_to_first_half(scenario, log)
    measured_kwh, simulated_kwh = _second_half_kwh(hpsim.load(scenario, settings), log)
    unfitted_share = _second_half_kwh(scenario, log)[1].sum() / measured_kwh.sum() - 1.0

    chosen = " and ".join(f"{key.rpartition('.')[2]} = {value:.3g}" for key, value in settings.items())
    note = f"{MACHINE}, with {chosen} fitted to January to June. With nothing fitted, it is {unfitted_share:+.0%} off."
    yield near("July to December: electricity, kWh", measured_kwh.sum(), simulated_kwh.sum(), share=0.04, note=note)
    scatter = 100 * rms(simulated_kwh - measured_kwh) / measured_kwh.mean()
    note = "The RMSE of the days' electricity, over its mean."
    yield near("July to December: daily scatter, %", 0.0, scatter, 6.0, note=note)


def _fitted_to_first_half(scenario: hpsim.Scenario, log: pd.DataFrame) -> dict[str, float]:
    """Fit to whole days. The heat meter counts in steps of 10 kWh, which is too coarse for hours."""
    hours_kw = log.loc[log.index < SECOND_HALF, "electricity_kw"]
    days_kwh = hours_kw.resample("D").sum(min_count=HOURS_PER_DAY).rename("electricity_kwh")
    with TemporaryDirectory() as folder:
        days_kwh.to_csv(file := Path(folder) / "days.csv")
        fit = hpsim.calibrate(scenario, file, {"pump.electricity_w": "electricity_kwh"}, FITTED, leave_out=0.0)
    return fit.summary["settings"]


def plant(path: Path) -> hpsim.Scenario:
    """Return the typical machine on the logged water, with no exchanger between them."""
    # The log has no weather, so the machine gets one idle power for all weather.
    machine = {key: value for key, value in entries("machines")[MACHINE].items() if key != "thermostat_off_w"}
    log = {"file": path, "time_zone": TIME_ZONE, "longest_gap_h": LONGEST_GAP_H}
    water = {"measured": log | {"column": "source_c"}, "effectiveness": 1, "power_kw": HEAT_KW}
    load = {"measured": log | {"column": "heat_kw"}, "measured_supply": log | {"column": "supply_c"}}
    return hpsim.load(
        {
            "weather": {"climate": "stockholm"},
            "simulation": {"period": PERIOD, "warmup_years": 0, "step": "1h"},
            "plant": {"connections": ["pump.brine -> water.brine -> pump.brine", "pump.heat -> load.heat"]},
            "components": {
                "pump": {"type": "heat_pump", "machine": machine, "heat_kw": HEAT_KW, "fluid": "water"},
                "water": {"type": "waste_heat", **water},
                "load": {"type": "load_profile", **load},
            },
        }
    )


def _second_half_kwh(scenario: hpsim.Scenario, log: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
    """Return each day's measured and simulated electricity, of the hours in which the log is whole."""
    hours = log.assign(simulated_kw=hpsim.run(scenario).series["pump.electricity_w"].to_numpy() / 1e3)
    days = hours[hours.index >= SECOND_HALF].dropna(subset=["heat_kw", "electricity_kw"]).resample("D").sum()
    return days["electricity_kw"], days["simulated_kw"]
