"""One known course, logged in every way and read for every use. What is printed must hold when it is pasted."""

import itertools
import re
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.inputs.settings import validated
from hpsim.series.bills import Bills
from hpsim.series.brine_log import BrineLog
from hpsim.series.in_files import as_typed
from hpsim.series.kinds import (
    AirSeries,
    CoolingSeries,
    ElectricitySeries,
    GainSeries,
    PowerSeries,
    PriceSeries,
    SupplySeries,
    WaterSeries,
)
from hpsim.series.logs import Log, LogFile
from hpsim.series.river import FlowSeries
from hpsim.tables.units import POWER_OR_ENERGY, TEMPERATURE

STEP_MIN, DAYS = 3, 4
TIMES = pd.date_range("2023-02-06", periods=DAYS * 1440 // STEP_MIN + 1, freq=f"{STEP_MIN}min", name="time")
PERIOD = "2023-02-06..2023-02-09"
ENERGY_USES = (PowerSeries, CoolingSeries, ElectricitySeries, GainSeries, Bills, "brine", "matched")
STATE_USES = (SupplySeries, AirSeries, WaterSeries, "brine", "matched", "weather")


def course_kw(seed, defrosts):
    """Spells of heat, with pauses between them and perhaps a defrost within."""
    chance, kw = np.random.default_rng(seed), []
    while len(kw) < len(TIMES):
        spell = chance.uniform(4, 9) + chance.normal(0, 0.2, chance.integers(12, 30))
        kw += [
            *spell,
            *chance.uniform(-6, -3, chance.integers(1, 4) * defrosts),
            *spell[:4],
            *[0] * chance.integers(0, 20),
        ]
    return pd.Series(kw[: len(TIMES)], TIMES).round(3)


def counted(kw):
    return kw.shift(fill_value=0).cumsum() * STEP_MIN / 60


def on_change(values):
    return values[(values.diff() != 0) | (values.index == values.index[-1])]


ENERGY_WAYS = {
    "power": lambda kw: kw.rename("Heat (kW)")[:-1],
    "energy": lambda kw: (kw * STEP_MIN / 60 * 1e3).rename("Heat (Wh)")[:-1],
    "power on change": lambda kw: on_change(kw[:-1]).rename("Heat (kW)"),
    "meter": lambda kw: (8200 + counted(kw)).rename("Heat (kWh)"),
    "meter from zero": lambda kw: counted(kw).rename("Heat (kWh)"),
    "meter on change": lambda kw: on_change(8.2 + counted(kw) / 1e3).rename("Heat (MWh)"),
    "daily counter": lambda kw: (
        counted(kw) - counted(kw).where(TIMES.floor("D") == TIMES).ffill().shift(fill_value=0)
    ).rename("Heat today (kWh)"),
}


def saved(tmp_path, values):
    path = tmp_path / f"{len(list(tmp_path.iterdir()))}.csv"
    values.to_csv(path, float_format="%.8f")
    return str(path)


def read(use, file, is_energy=True, **given):
    """Return the hours that a use gets, in W or °C."""
    if use == "weather":
        return hpsim.read_weather(file, **given).hours["air_temperature_c"]
    if use == "brine":
        return validated(BrineLog, {"file": file, **given}).drive.hours["heat_w" if is_energy else "inlet_c"]
    if use == "matched":
        log = Log.read(Path(file), validated(LogFile, {"file": file, **given}))
        unit = log.unit(log.headings[0], POWER_OR_ENERGY if is_energy else TEMPERATURE, None, "unit")
        return log.hourly(log.column(log.headings[0], unit, "signed" if is_energy else "mean")[1]).values
    series = validated(use, {"file": file, **given})
    found = {key: value for key, (value, _) in series.readings.found[0].settings.items()}
    pasted = validated(use, {"file": file, **tomllib.loads(f"it = {as_typed(found)}")["it"]})
    np.testing.assert_allclose(pasted.readings.values, series.readings.values, err_msg="The reading is not whole.")
    return series.hours(series.readings)


@pytest.mark.parametrize(("way", "defrosts"), list(itertools.product(ENERGY_WAYS, (False, True))))
def test_every_use_gets_the_net_energy(tmp_path, way, defrosts):
    for seed, use in enumerate(ENERGY_USES):
        kw = course_kw(seed, defrosts and use is not CoolingSeries)
        watts = read(use, saved(tmp_path, ENERGY_WAYS[way](kw)))
        assert watts.sum() / 1e3 == pytest.approx(counted(kw).iloc[-1], rel=1e-4), use
        assert watts.min() >= 0 or use in (GainSeries, "brine", "matched")


@pytest.mark.parametrize("way", ["power", "energy", "power on change"])
def test_one_signed_column_gives_heat_with_its_defrosts_and_cooling(tmp_path, way):
    heat_kw, cools = course_kw(1, True), TIMES.hour.isin(range(12, 17))
    heat_kw[TIMES.hour.isin(range(11, 18))] = 0
    heat_kw[(TIMES.hour == 18) & (TIMES.minute < 12)] = (
        5.0 + TIMES.minute[(TIMES.hour == 18) & (TIMES.minute < 12)] / 99
    )
    cooling_kw = (course_kw(2, False) + 1 + np.arange(len(TIMES)) % 7 / 99) * cools
    file = saved(tmp_path, ENERGY_WAYS[way](heat_kw - cooling_kw))
    assert read(PowerSeries, file).sum() / 1e3 == pytest.approx(counted(heat_kw).iloc[-1], rel=1e-4)
    assert read(CoolingSeries, file).sum() / 1e3 == pytest.approx(counted(cooling_kw).iloc[-1], rel=1e-4)


@pytest.mark.parametrize("decimals", [0, 1])
def test_a_coarse_meter_that_dips_gives_the_net_heat(tmp_path, decimals):
    readings = (500 + counted(course_kw(4, True).resample("20s").ffill()[:5041]) / 9).round(decimals)
    assert read(PowerSeries, saved(tmp_path, readings.rename("kWh"))).sum() / 1e3 == pytest.approx(
        readings.iloc[-1] - 500, abs=0.5
    )


def test_a_meter_that_runs_back_while_it_cools_is_never_summed(tmp_path):
    kw = pd.Series(np.where(TIMES.hour < 12, 3, -2), TIMES)
    file = saved(tmp_path, (900 + counted(kw))[::20].rename("Heat (kWh)"))
    with pytest.raises(hpsim.InputError, match="With cumulative = true it gives 144 kWh"):
        read(PowerSeries, file)
    assert read(CoolingSeries, file, cumulative=True).sum() == pytest.approx(96e3)


def course_c(seed):
    """Long rests, and short spells in which the temperature is higher and changes in every row."""
    chance, course = np.random.default_rng(seed), []
    while len(course) < len(TIMES):
        course += [*[chance.uniform(10, 12)] * chance.integers(10, 70), *chance.uniform(14, 19, chance.integers(3, 20))]
    return pd.Series(course[: len(TIMES) - 1], TIMES[:-1], name="Temperature (°C)").round(2)


@pytest.mark.parametrize("use", [*STATE_USES, PriceSeries, FlowSeries])
def test_what_is_logged_on_change_is_weighted_by_time(tmp_path, use):
    heading = {PriceSeries: "Price per kWh", FlowSeries: "Flow (m³/s)"}.get(use, "Temperature (°C)")
    for seed, label in enumerate(("time", "last_changed")):
        course = course_c(seed).rename(heading).rename_axis(label)
        hours = read(use, saved(tmp_path, on_change(course)), is_energy=False)
        np.testing.assert_allclose(hours, course.resample("h").mean(), atol=1e-6)


@pytest.mark.parametrize("use", STATE_USES)
@pytest.mark.parametrize("constant_c", [-40, 85, -127])
def test_a_stuck_sensor_is_a_gap_for_every_use(tmp_path, use, constant_c):
    course = (12 + 2 * np.sin(pd.Series(np.arange(24 * DAYS), TIMES[:-1:20]) / 9)).round(2).rename("Temperature (°C)")
    hours = read(use, saved(tmp_path, course.mask(course.index.isin(course.index[30:34]), constant_c)), is_energy=False)
    np.testing.assert_allclose(hours.fillna(course), course, atol=0.1)


def refusals():
    """Yield tables that can be read in several ways, with the setting that each needs."""
    kw, hourly = course_kw(3, False), course_kw(3, False)[:-1].resample("h").mean()
    yield "unit", hourly.rename("Heat")
    yield "column", pd.concat({"Flat 1 (kW)": hourly, "Flat 2 (kW)": hourly / 2}, axis=1)
    yield "column", pd.concat({"A": hourly, "B": hourly / 2}, axis=1)
    yield "cumulative", ENERGY_WAYS["daily counter"](kw).rename("Heat (kWh)")[:-1:20]
    yield "sign", -hourly.rename("Heat (kW)")
    yield "heat_content_kwh", hourly.rename("Gas (m³)")
    yield "largest_kw", hourly.mask(hourly.index == hourly.index[40], 54321).rename("Heat (kW)")
    yield "holds", hourly.iloc[[0, 1, 4, 6, 13, 14, 25, 30, 44, 47, 60, 78, 94, 95]].rename("Heat (kWh)")
    yield (
        "where",
        pd.concat([hourly.rename("kW").to_frame().assign(Meter=name) for name in ("east", "west")]).assign(
            kW=np.r_[hourly, hourly / 3]
        ),
    )
    yield "decimal", hourly.rename("Heat (W)").map(lambda kw: f"{kw + 1:.3f}".replace(".", ","))


@pytest.mark.parametrize(("key", "table"), list(refusals()), ids=lambda each: each if isinstance(each, str) else "")
def test_the_printed_settings_give_the_printed_total_in_a_scenario(tmp_path, key, table):
    file = saved(tmp_path, table)

    def scenario(settings):
        (tmp_path / "plant.toml").write_text(
            f'weather.climate = "stockholm"\nsimulation.period = "{PERIOD}"\n'
            'plant.connections = ["boiler.heat -> load.heat"]\ncomponents.boiler.type = "boiler"\n'
            f'components.load = {{ type = "load_profile", measured = {{ {settings}file = {as_typed(file)} }} }}\n',
            encoding="utf-8",
        )
        return hpsim.load(tmp_path / "plant.toml")

    with pytest.raises(hpsim.InputError, match=f"measured.{key} is needed") as refusal:
        scenario("")
    choices = re.findall(r"With (.*?) it gives ([\d,.]+) kWh from [-\d]+ to [-\d]+(, with)?", str(refusal.value))
    assert len(choices) >= 2
    for settings, total, has_gaps in choices:
        if not has_gaps:
            kwh = hpsim.run(scenario(f"{settings}, ")).summary["heat_demand_kwh"]
            assert kwh == pytest.approx(float(total.replace(",", "")), rel=1e-3, abs=1e-9), settings


def test_a_unit_that_is_set_means_the_same_for_a_load_and_for_a_log(tmp_path):
    file = saved(tmp_path, pd.Series(48, TIMES[:-1:20], name="P"))
    for use in (PowerSeries, "brine"):
        np.testing.assert_allclose(read(use, file, column="P", unit="kWh/day"), 2000)
