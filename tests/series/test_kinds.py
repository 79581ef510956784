import pickle
from functools import cache

import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.inputs.settings import validated
from hpsim.series.kinds import PowerSeries, PriceSeries, WaterSeries

HOURS = pd.date_range("2022-01-01", periods=8760, freq="h")
ON_THE_CLOCK = HOURS.tz_localize("Etc/GMT-1").tz_convert("Europe/Stockholm").tz_localize(None)
RUN = pd.date_range("2001-01-01", periods=8760, freq="h")
KW = np.round(20 + 10 * np.cos(np.arange(8760) / 1394) + np.random.default_rng(2).uniform(0, 5, 8760), 1)
EUR_PER_MWH = np.round(np.random.default_rng(3).normal(60, 50, 8760), 2)


def saved(tmp_path, times, sep=",", **columns):
    frame = pd.DataFrame(columns, index=pd.Index(times, name="Tid"))
    frame.to_csv(tmp_path / "mätning.csv", sep=sep, decimal="," if sep == ";" else ".")
    return str(tmp_path / "mätning.csv")


@cache
def exported():
    """As the platform exports a year: the hour that March skips is there, and empty."""
    rows = [*zip(ON_THE_CLOCK, EUR_PER_MWH.tolist(), strict=True)]
    rows.insert(ON_THE_CLOCK.searchsorted("2022-03-27 02:00"), (pd.Timestamp("2022-03-27 02:00"), ""))
    hour = pd.Timedelta(hours=1)
    lines = [f'"{t:%d.%m.%Y %H:%M} - {t + hour:%d.%m.%Y %H:%M}","{p}","{"EUR" * (p != "")}"' for t, p in rows]
    head = '"MTU (CET/CEST)","Day-ahead Price [EUR/MWh]","Currency","BZN|SE3"'
    return "\n".join([head, *lines])


def entso_e(tmp_path):
    (tmp_path / "prices.csv").write_text(exported())
    return str(tmp_path / "prices.csv")


def laid(kind, times=RUN, dates=None, offset_h=1, **table):
    return validated(kind, table).on(times, dates, offset_h)


def test_power_energy_and_meter_readings_give_the_same_load(tmp_path):
    halves = pd.date_range(HOURS[0], periods=2 * 8760, freq="30min")
    for times, columns in [
        (ON_THE_CLOCK, {"Effekt (kW)": KW, "Framledning (°C)": 55}),
        (HOURS + pd.Timedelta(hours=1), {"Värme [MWh]": KW / 1e3}),
        (halves, {"heat_kwh": np.repeat(KW / 2, 2)}),
        (pd.date_range(HOURS[0], periods=8761, freq="h"), {"Energi kWh": np.cumsum([5e5, *KW]).round(1)}),
    ]:
        np.testing.assert_allclose(laid(PowerSeries, file=saved(tmp_path, times, ";", **columns))[0], KW * 1e3)


def test_a_meter_read_now_and_then_keeps_its_energy(tmp_path):
    days = pd.to_datetime(["2022-01-01", "2022-02-03", "2022-04-01", "2022-09-20", "2023-01-01"])
    watts, _ = laid(PowerSeries, file=saved(tmp_path, days, **{"Mätarställning (MWh)": [10, 13, 17, 20, 26]}))
    assert (watts.sum(), watts[: 33 * 24].sum()) == pytest.approx((16e6, 3e6))


def test_a_new_meter_is_a_gap_and_a_wrong_reading_is_refused(tmp_path):
    times, readings = pd.date_range("2022-01-01", "2023-01-01"), 5000 + 24.0 * np.arange(366)
    watts, warnings = laid(PowerSeries, file=saved(tmp_path, times, kWh=readings - 7400 * (readings >= 7400)))
    np.testing.assert_allclose(watts, 1000)
    assert warnings == ["24 missing hours of mätning.csv are interpolated."]
    readings[100] *= 10
    with pytest.raises(hpsim.InputError, match=r"line 103.*less than the reading before"):
        laid(PowerSeries, file=saved(tmp_path, times, kWh=readings))


def test_monthly_totals_fill_their_own_months(tmp_path):
    months, kwh = [f"2022-{month:02}" for month in range(1, 13)], [9, 8, 7, 5, 3, 1, 1, 1, 3, 5, 7, 9]
    watts, _ = laid(PowerSeries, file=saved(tmp_path, months, MWh=kwh))
    np.testing.assert_allclose(pd.Series(watts, RUN).resample("MS").sum() / 1e6, kwh)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"load": KW}, "unit is needed"),
        ({"A (kW)": KW, "B (kW)": KW}, "column is needed"),
        ({"kW": -KW}, r'sign is needed.*With sign = "negative" it gives'),
        ({"kW": np.where(HOURS.month == 5, -999, KW)}, "no heat from 2022-05-01 00:00 to 2022-05-31 23:00"),
        ({"kW": np.where(HOURS.month > 10, np.nan, KW)}, "Give a longer series"),
    ],
)
def test_a_load_that_cannot_be_used_is_refused(tmp_path, columns, message):
    with pytest.raises(hpsim.InputError, match=message):
        laid(PowerSeries, file=saved(tmp_path, HOURS[::24], **{key: each[::24] for key, each in columns.items()}))


def test_a_series_follows_the_dates_of_measured_weather(tmp_path):
    days = pd.date_range("2020-01-01", "2022-12-31")
    file = saved(tmp_path, days, kW=days.year - 2000)
    assert set(laid(PowerSeries, dates=HOURS, file=file)[0]) == {22e3}
    assert set(laid(PowerSeries, file=file, period=2021)[0]) == {21e3}
    watts, warnings = laid(PowerSeries, file=file)
    assert set(watts) == {20e3}
    assert "from 2020-01-01 to 2020-12-31 is used" in warnings[0]


def test_the_entso_e_export_is_read_hour_for_hour(tmp_path):
    prices, warnings = laid(PriceSeries, file=entso_e(tmp_path))
    np.testing.assert_allclose(prices, EUR_PER_MWH / 1e3)
    assert (prices.min() < 0, warnings) == (True, [])
    in_finland, _ = laid(PriceSeries, offset_h=2, file=entso_e(tmp_path))
    np.testing.assert_allclose(in_finland[1:], prices[:-1])


def test_water_is_read_at_its_depth_from_rows_or_columns(tmp_path):
    days = pd.date_range("2022-01-01", "2023-01-01", freq="5D")
    rising = np.linspace(2, 9, len(days))
    by_row = {"Depth_meter": np.tile([1, 4], len(days)), "Water_Temperature_celsius": np.c_[0 * rising, rising].ravel()}
    for times, columns in [(days.repeat(2), by_row), (days, {"wtr_1": 0, "wtr_4.0": rising})]:
        file = saved(tmp_path, times, **columns)
        with pytest.raises(hpsim.InputError, match=r"depth_m is missing.*depths 1, 4 m"):
            laid(WaterSeries, file=file)
        np.testing.assert_allclose(laid(WaterSeries, file=file, depth_m=4)[0], np.linspace(2, 9, 8760), atol=0.02)


def test_langtjern_is_read_to_its_daily_means(real_data):
    file = next(real_data.glob("lake/*wtemp*"))
    rows = pd.read_csv(file, index_col=0, parse_dates=True).query("Depth_meter == 3").loc["2014"]
    water_c, _ = laid(WaterSeries, file=str(file), depth_m=3, period=2014)
    np.testing.assert_allclose(water_c[::24], rows["Water_Temperature_celsius"])


def test_a_plant_runs_on_a_measured_load_water_and_prices(tmp_path):
    (tmp_path / "lake").mkdir()
    water_c = np.round(5 + 3 * np.sin(np.arange(365) / 58), 2)
    tables = {
        "weather": {"climate": "stockholm"},
        "simulation": {"start": "01-01", "step": "1h"},
        "plant": {"connections": ["boiler.heat -> load.heat"]},
        "components": {
            "boiler": {"type": "boiler", "fuel": "electricity", "efficiency": 1},
            "load": {"type": "load_profile", "measured": {"file": saved(tmp_path, HOURS, kW=KW)}},
        },
        "economics": {"electricity": {"price_per_kwh": 0.5, "hourly_prices": {"file": entso_e(tmp_path)}}},
    }
    with pytest.raises(hpsim.InputError, match="exchange_rate is missing, and the prices are in EUR"):
        hpsim.load(tables)
    scenario = pickle.dumps(hpsim.load(tables, {"economics.electricity.hourly_prices.exchange_rate": 11}))
    (tmp_path / "prices.csv").unlink()
    summary = hpsim.run(pickle.loads(scenario)).summary
    assert summary["heat_demand_kwh"] == pytest.approx(KW.sum())
    assert summary["annual_cost"] == pytest.approx(KW @ (0.5 + 11 * EUR_PER_MWH / 1e3))

    measured = {"file": saved(tmp_path / "lake", HOURS[::24], temp=water_c)}
    changes = {"components.bay.monthly_c": None, "components.bay.measured": measured, "simulation.start": "01-01"}
    result = hpsim.run(hpsim.load("vattern-collector", changes))
    np.testing.assert_allclose(result.series["bay.temperature_c"], water_c)
