"""The air heat pump against 22 months of an on/off machine in a block of flats in Konstanz.

The log and the data sheet's COP are the QuaSi project's (MIT licence), and are not shipped with hpsim. The plant is
driven by the logged air, heat and supply temperature, and its electricity is compared.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pandas as pd

import hpsim
from hpsim.validation.check import Check, data_with, lacking, near, of_basis, of_kind, rms

TITLE = "An air heat pump in Konstanz, 2019-2020"

LOG = "measured/e_konstanz.csv"
COP_TABLE = "measured/e_konstanz_cop_table.csv"
PERIOD = "2019-02-20..2020-12-31"
PLACE = {"latitude_deg": 47.66, "longitude_deg": 9.18, "utc_offset_h": 1}
# The data sheet's heat as a line over the air temperature, as the QuaSi project gives it.
HEAT_AT_ZERO_KW, HEAT_KW_PER_K = 26.0 * 0.577, 26.0 * 0.01058
# The log has supply temperatures up to this.
MAX_SUPPLY_C = 62.0
FITTED = {"components.pump.field_factor": (0.6, 1.2), "components.pump.machine.degradation": (0.5, 1.0)}


def checks() -> Iterator[Check]:
    if not (data := data_with(LOG, COP_TABLE)):
        yield lacking("Electricity", LOG, COP_TABLE)
        return
    yield from of_kind("measured", _checks(data))


def _checks(data: Path) -> Iterator[Check]:
    scenario = plant(data)
    measured_kwh = measured_daily_kwh(data)

    for name, changes, basis in (
        ("Data sheet alone", {"components.pump.field_factor": 1.0}, "With a field factor of 1."),
        ("Data sheet", {}, "With the field factor that was fitted to other plants."),
    ):
        daily_kwh, unmet = simulated_daily_kwh(hpsim.load(scenario, changes))
        note = f"{basis} The daily scatter is {_scatter(daily_kwh, measured_kwh):.1f} %. {unmet}"
        total = near(f"{name}: electricity, kWh", measured_kwh.sum(), daily_kwh.sum(), share=0.12, note=note)
        yield from of_basis("blind", [total])

    fit = hpsim.calibrate(scenario, data / LOG, {"pump.electricity_w": "electricity_kwh"}, FITTED)
    chosen = " and ".join(f"{key.rpartition('.')[2]} = {value:.3f}" for key, value in fit.summary["settings"].items())
    daily_kwh, _ = simulated_daily_kwh(fit.scenario)
    note = f"Fitted to the first three quarters of the log: {chosen}."
    yield near("Calibrated: electricity, kWh", measured_kwh.sum(), daily_kwh.sum(), share=0.03, note=note)
    note = "The RMSE of the days' electricity, over its mean."
    yield near("Calibrated: daily scatter, %", 0.0, _scatter(daily_kwh, measured_kwh), 6.0, note=note)


def measured_daily_kwh(data: Path) -> pd.Series:
    """Return each day's logged electricity."""
    log = pd.read_csv(data / LOG, index_col="time_utc", parse_dates=True).shift(PLACE["utc_offset_h"], freq="h")
    return log["electricity_kwh"].resample("D").sum().loc[slice(*PERIOD.split(".."))]


def plant(data: Path) -> hpsim.Scenario:
    """Return the machine of the data sheet under the logged air, heat and supply temperature."""
    cops = pd.read_csv(data / COP_TABLE).melt("air_c", var_name="supply", value_name="cop")
    rated = {
        "source_c": cops["air_c"].tolist(),
        "supply_c": cops["supply"].str.removeprefix("cop_w").astype(float).tolist(),
        "heat_kw": (HEAT_AT_ZERO_KW + HEAT_KW_PER_K * cops["air_c"]).tolist(),
        "cop": cops["cop"].tolist(),
    }
    components: dict[str, Any] = {
        "pump": {"type": "air_heat_pump", "machine": {"rated": rated}, "max_supply_c": MAX_SUPPLY_C},
        "flats": {
            "type": "load_profile",
            "measured": {"file": data / LOG, "column": "heat_kwh"},
            "measured_supply": {"file": data / LOG},
        },
    }
    return hpsim.load(
        {
            "weather": {"file": data / LOG, "columns": {"air_temperature": "air_c"}, **PLACE},
            "simulation": {"period": PERIOD, "warmup_years": 0, "step": "1h"},
            "plant": {"connections": ["pump.heat -> flats.heat"]},
            "components": components,
        }
    )


def simulated_daily_kwh(scenario: hpsim.Scenario) -> tuple[pd.Series, str]:
    """Return each day's electricity, and a sentence on the heat that is not given."""
    result = hpsim.run(scenario)
    unmet_share = result.summary["unmet_heat_kwh"] / result.summary["heat_demand_kwh"]
    words = f"Of the logged heat, {unmet_share:.1%} is above the data sheet's output, and is not given."
    return result.series["pump.electricity_w"].resample("D").sum() / 1e3, words


def _scatter(daily_kwh: pd.Series, measured_kwh: pd.Series) -> float:
    return 100 * rms(daily_kwh.to_numpy() - measured_kwh.to_numpy()) / measured_kwh.mean()
