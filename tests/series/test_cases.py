"""Small files that were made after published logs and bills, each with its known result."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.app import views
from hpsim.documents.blocks import Document
from hpsim.documents.page import fragment
from hpsim.inputs.settings import validated
from hpsim.series.bills import Bills
from hpsim.series.kinds import CoolingSeries, PowerSeries, PriceSeries, SupplySeries

CASES = Path(__file__).with_name("cases")
YEAR = pd.date_range("2023-01-01", periods=8760, freq="h")


def load(case, **measured):
    changes = {f"components.load.measured.{key}": value for key, value in measured.items()}
    return hpsim.load(CASES / case / "scenario.toml", changes)


def hours(kind, file, **given):
    series = validated(kind, {"file": str(file), **given})
    return series.hours(series.readings)


def saved(tmp_path, text, name="table.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return str(tmp_path / name)


@pytest.mark.parametrize(
    ("case", "given", "kwh"),
    [
        ("defrost-negative-power", {}, 244.8),
        ("counter-falls-in-defrost", {}, 226.44),
        ("counter-falls-in-defrost", {"cumulative": True}, 226.44),
        ("gas-in-cubic-metres", {"heat_content_kwh": 10.5}, 2260 * 10.5),
        ("gas-in-cubic-metres", {"fuel": "gas", "heat_content_kwh": 11.1, "efficiency": 0.9}, 2260 * 9),
        ("heat-in-two-columns", {}, 25540),
        ("heating-and-cooling-in-one-column", {}, 60),
        ("date-order-shown-by-the-end-column", {}, 22600),
    ],
)
def test_a_load_gives_its_heat(case, given, kwh):
    assert hpsim.run(load(case, **given)).summary["heat_demand_kwh"] == pytest.approx(kwh)


def test_each_column_may_go_to_its_own_use():
    hot_water = {"file": str(CASES / "heat-in-two-columns/heat.csv"), "column": "Hot water"}
    changes = {"components.load.measured.column": "Heating", "components.load.measured_hot_water": hot_water}
    figures = hpsim.run(hpsim.load(CASES / "heat-in-two-columns/scenario.toml", changes)).summary["components"]["load"]
    assert (figures["heating_demand_kwh"], figures["hot_water_demand_kwh"]) == pytest.approx((22600, 2940))
    assert "is left out" in validated(PowerSeries, {"file": hot_water["file"]}).readings.warnings[0]


def test_the_cooling_of_a_signed_column_is_its_negative_part():
    assert hours(CoolingSeries, CASES / "heating-and-cooling-in-one-column/log.csv").sum() == pytest.approx(36e3)


def test_a_matched_column_has_the_unit_of_its_title():
    case = "matched-column-unit-in-title"
    study = hpsim.calibrate(
        load(case), CASES / case / "daily.csv", match={"boiler.electricity_w": "ElectricalEnergyUsed"}
    )
    assert study.summary["errors"]["boiler.electricity_w"]["before"]["nmbe_percent"] == pytest.approx(0, abs=1e-6)


def test_a_bills_date_may_end_its_period():
    with pytest.raises(hpsim.InputError, match=r'With stamps = "end" it gives 22,600 kWh.*With stamps = "start"'):
        load("bill-date-ends-the-period")
    months = hours(PowerSeries, CASES / "bill-date-ends-the-period/bills.csv", stamps="end").resample("MS").sum() / 1e3
    assert months[["2023-03-01", "2023-05-01"]].tolist() == pytest.approx([3138, 862], abs=0.5)


def test_a_temperature_that_is_logged_on_change_is_weighted_by_time():
    assert hours(SupplySeries, CASES / "temperature-logged-on-change/supply.csv")[:48].mean() == pytest.approx(
        31.6, abs=0.05
    )


def test_a_sensor_that_jumps_to_a_constant_is_a_gap():
    weather = load("outdoor-sensor-fault").weather
    assert weather.hours["air_temperature_c"].mean() == pytest.approx(11, abs=0.1)
    assert "jumps to -40" in weather.warnings[0]
    assert weather.warnings[1] == "60 missing hours of air temperature are interpolated."


def test_brine_in_may_be_the_heat_pumps():
    path = CASES / "brine-in-is-the-heat-pumps/scenario.toml"
    with pytest.raises(
        hpsim.InputError, match=r'With columns = \{ inlet = "T_brine_out" \} it gives a mean inlet of 0.0'
    ):
        hpsim.load(path)
    rig = hpsim.load(path, {"components.rig.measured.columns.inlet": "T_brine_out"}).setting("components.rig.measured")
    assert rig.drive.hours["inlet_c"].mean() == pytest.approx(0, abs=0.05)


def test_a_slip_in_one_end_date_does_not_refuse_a_year(tmp_path):
    starts = YEAR.tz_localize("Etc/GMT-1").tz_convert("Europe/Berlin").tz_localize(None)
    rows = pd.DataFrame({"von": starts, "bis": starts + pd.Timedelta(hours=1), "Preis [€/MWh]": 50 + 2 * YEAR.hour})
    rows.loc[rows["von"] == "2023-03-26 01:00", "bis"] -= pd.Timedelta(days=1)
    series = validated(
        PriceSeries, {"file": saved(tmp_path, rows.to_csv(sep=";", index=False, date_format="%d.%m.%Y %H:%M"))}
    )
    prices, warnings = series.on(YEAR, None, 1.0)
    assert (prices.mean(), "does not fit on line 2019" in warnings[-1]) == (pytest.approx(0.073), True)


@pytest.mark.parametrize("slip", ["2022-05-31", "2024-05-31", "2023-05-32"])
@pytest.mark.parametrize("row", [4, 11])
def test_a_slip_in_one_bill_does_not_refuse_the_others(tmp_path, slip, row):
    starts = pd.date_range("2023", periods=12, freq="MS")
    ends = list((starts + pd.offsets.MonthEnd()).strftime("%F"))
    ends[row] = slip if row == 4 else slip.replace("-05-", "-12-")
    text = "From,To,kWh\n" + "".join(
        f"{start:%F},{end},{90 + start.month % 2 * 20}\n" for start, end in zip(starts, ends, strict=True)
    )
    assert hours(PowerSeries, saved(tmp_path, text)).sum() == pytest.approx(1200e3)


def test_prices_whose_repeats_are_left_out_hold(tmp_path):
    prices = pd.Series(40 + YEAR.hour, YEAR.rename("time"), name="Price (EUR/MWh)")
    prices[(YEAR.day == 15) & (YEAR.hour < 12)] = 0
    found = hours(PriceSeries, saved(tmp_path, prices[prices.diff() != 0].to_csv()))
    np.testing.assert_allclose(found, prices / 1e3)


@pytest.mark.parametrize(
    "headings",
    [
        ",Heat,,Electricity,\nMonth,Rooms,Water,Rooms,Water\n,kWh,kWh,kWh,kWh",
        "Month,Heat (kWh),,Electricity (kWh),\n,Rooms,Water,Rooms,Water",
        "Plant 7\n\nMonth,Heat,Heat,Electricity,Electricity\nof year,Rooms,Water,Rooms,Water\n-,kWh,kWh,kWh,kWh",
    ],
)
def test_headings_may_take_several_rows(tmp_path, headings):
    file = saved(tmp_path, headings + "".join(f"\n2023-{month:02},100,20,30,9" for month in range(1, 13)))
    with pytest.raises(
        hpsim.InputError, match=r'With column = \["Heat[^"]*Rooms[^"]*", "Heat[^]]*Water.* it gives 1,440 kWh'
    ):
        hours(PowerSeries, file)
    assert hours(PowerSeries, file, column="Electricity Water").sum() == pytest.approx(108e3)


def test_an_old_workbook_and_a_web_page_under_its_name_are_read(tmp_path):
    assert hours(PowerSeries, CASES / "old-workbook.xls").sum() == pytest.approx(22600e3)
    rows = "".join(f"<tr><td>2023-{month:02}</td>\n<td><b>100</b></td></tr>" for month in range(1, 13))
    page = f"<html><body><table><tr><th>Month</th><th>W&auml;rme (kWh)</th></tr>{rows}</table></body></html>"
    assert hours(PowerSeries, saved(tmp_path, page, "export.xls")).sum() == pytest.approx(1200e3)


@pytest.mark.parametrize(
    ("text", "fuel", "kwh", "span"),
    [
        ("Year,Oil (litres)\n2022,3000", "oil", [30000], "2022-01-01 2023-01-01"),
        ("År;Pellets (t);Graddagar\n2021;6,5;3900\n2022;6;3600", "pellets", [32500, 30000], "2021-01-01 2023-01-01"),
        ("From,To,Gas (kWh)\n2022-03-15,2023-03-14,22200", "gas", [20000], "2022-03-15 2023-03-15"),
        ("From,To,Heat (MWh)\n2022-01-01,2023-01-01,20", None, [20000], "2022-01-01 2023-01-01"),
        (
            "Delivery,Oil (m3)\n2022-01-10,2\n2022-03-01,1.5\n2022-11-20,2.5",
            "oil",
            [15000, 25000],
            "2022-01-10 2022-11-20",
        ),
        (
            "Date,Meter reading (m³)\n2022-01-14,900\n2022-05-02,1900\n2023-01-20,2400",
            "gas",
            [10000, 5000],
            "2022-01-14 2023-01-20",
        ),
        (
            "Month,Gas (therms),Temp (°C)\n2022-01,111,-3\n2022-02,55.5,-1",
            "gas",
            [2930.7, 1465.4],
            "2022-01-01 2022-03-01",
        ),
        (
            "From;To;Heat (kWh)\n44562;44620;900\n44621;44742;700\n44743;44926;1100",
            None,
            [900, 700, 1100],
            "2022-01-01 2023-01-01",
        ),
        ("Month,LPG (kg)\n2022-01,100\n2022-02,50", "lpg", [1300, 650], "2022-01-01 2022-03-01"),
    ],
)
def test_bills_are_periods_with_their_net_heat(tmp_path, text, fuel, kwh, span):
    bills = validated(Bills, {"file": saved(tmp_path, text)})
    assert bills.kwh(fuel).tolist() == pytest.approx(kwh, abs=0.1)
    assert f"{bills.periods['start'].min():%F} {bills.periods['end'].max():%F}" == span


@pytest.mark.parametrize(("heading", "value", "meant"), [("Heat (kW)", 4000, "W"), ("Heat (W)", 4, "kW")])
def test_a_load_far_out_of_proportion_to_its_plant_is_refused(tmp_path, heading, value, meant):
    file = saved(tmp_path, f"Month,{heading}" + "".join(f"\n2023-{month:02},{value}" for month in range(1, 13)))
    tables = {
        "weather": {"climate": "stockholm"},
        "plant": {"connections": ["pump.heat -> load.heat"]},
        "components": {
            "pump": {"type": "air_heat_pump", "heat_kw": 10},
            "load": {"type": "load_profile", "measured": {"file": file}},
        },
    }
    with pytest.raises(hpsim.InputError, match=f'With unit = "{meant}" it gives 35,040 kWh'):
        hpsim.load(tables)
    hpsim.load(tables, {"components.load.measured.unit": meant})


def test_a_bill_without_an_amount_is_not_left_out_in_silence(tmp_path):
    bills = validated(Bills, {"file": saved(tmp_path, "Month,kWh\n2022-01,9\n2022-02,n/a\n2022-03,7\n2022-04,5")})
    assert (bills.kwh(None).sum(), "first on line 3" in bills.readings.warnings[0]) == (21, True)


def test_the_app_shows_the_reading_of_each_series():
    html = fragment(Document("", "", list(views._tables(hpsim.run(load("date-order-shown-by-the-end-column"))))))
    assert all(words in html for words in ("bills.csv, for load", "date_order", "2023-12", "22,600"))


def test_the_command_shows_the_reading_the_months_and_the_gaps(cli, tmp_path):
    rows = pd.DataFrame(
        {"Heat (kWh)": 500 + 2 * np.arange(1417), "Outdoor (°C)": np.sin(np.arange(1417) / 4).round(2)}, YEAR[:1417]
    )
    rows.iloc[100:130, 1] = -40
    file = saved(tmp_path, rows.rename_axis("Time").to_csv())
    heat, outdoor = cli("table", file, "--json", "--out", tmp_path / "out").json["series"]
    assert heat["readings"][0]["settings"]["cumulative"] is True
    assert [month["total"] for month in heat["months"]] == pytest.approx([1488, 1344])
    assert [(gap["first_hour"], gap["hours"]) for gap in outdoor["gaps"]] == [("2023-01-05T04:00:00", 30)]
    assert "plotly" in (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert "cumulative = false" in cli("table", file, "--as", "heat", "--set", "cumulative=false").out
    assert "Did you mean heat" in cli("table", file, "--as", "haet").err


def test_a_nibe_log_is_divided_by_its_divisors(tmp_path):
    head = "Divisors\t\t1\t10\t100\nDate\tTime\tversion\tBT2\tTot.Int.Add\n"
    rows = "".join(f"2023-01-10\t{hour:02}:00:00\t9443\t{350 + hour}\t{300 + hour % 2 * 300}\n" for hour in range(24))
    file = saved(tmp_path, head + rows, "230110-1.LOG")
    assert hours(PowerSeries, file, column="Tot.Int.Add", unit="kW").sum() == pytest.approx(108e3)
    supply = validated(SupplySeries, {"file": file, "column": "BT2"})
    np.testing.assert_allclose(supply.readings.values, 35 + np.arange(24) / 10)
    assert "Divisors" in supply.readings.warnings[0]


def test_bills_with_a_spreadsheets_serial_days_are_read_as_dated_ones(tmp_path):
    rows = "\n44927,900\n44958,700\n44986,800\n45017,400"  # the first of January to April 2023
    months = hours(PowerSeries, saved(tmp_path, f"Date,kWh{rows}")).resample("MS").sum() / 1e3
    assert months.tolist() == pytest.approx([900, 700, 800, 400])
    with pytest.raises(hpsim.InputError, match="stamps is needed"):
        hours(PowerSeries, saved(tmp_path, f"Invoice date,kWh{rows}", "invoices.csv"))


def test_a_year_from_a_leap_day_serves_every_day_of_a_run(tmp_path):
    days = pd.date_range("2024-02-29", "2025-02-28", name="date")
    series = validated(PowerSeries, {"file": saved(tmp_path, pd.Series(days.month, days, name="kW").to_csv())})
    np.testing.assert_allclose(series.on(YEAR, None, 1.0)[0] / 1e3, YEAR.month)


def test_a_column_of_heat_contents_is_not_taken_for_the_gas(tmp_path):
    rows = "".join(f"01.{month:02}.2024;{100 * month};0,9563;11,2\n" for month in range(1, 7))
    file = saved(tmp_path, "Monat;Verbrauch m³;Zustandszahl;Brennwert kWh/m³\n" + rows)
    assert validated(Bills, {"file": file, "cumulative": False}).periods["amount"].sum() == pytest.approx(2100)


def test_a_blank_holds_the_last_value_when_the_log_is_found_to_hold(tmp_path):
    times = pd.date_range("2023-01-01", periods=6000, freq="5min", name="Time")
    supply_c = pd.Series(np.round(46 + 8 * np.sin(np.arange(6000) * np.pi / 300)), times)
    log = pd.DataFrame({"Supply (°C)": supply_c.where(supply_c.diff() != 0), "Pulses": np.arange(6000)})
    file = saved(tmp_path, log[(supply_c > 44) | (supply_c.diff() != 0) | (np.arange(6000) % 5 == 0)].to_csv())
    found, told = (validated(SupplySeries, {"file": file} | more).readings for more in ({}, {"holds": True}))
    assert found.found[0].settings["holds"][0] is True
    np.testing.assert_allclose(found.values, told.values)
    assert np.mean(found.values) == pytest.approx(46, abs=0.1)
