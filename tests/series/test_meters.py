"""What a column of heat is taken to be, and how long its rows last."""

import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.inputs.settings import validated
from hpsim.series.kinds import PowerSeries

YEAR = pd.date_range("2023-01-01", periods=8760, freq="h")
THREE_DAYS = (YEAR >= "2023-01-02") & (YEAR < "2023-01-05")
HOURS = YEAR[:121]
QUARTERS = [7000, 3000, 1500, 6020]


@pytest.fixture
def read(tmp_path):
    """Return the kW of each hour of the year, with the warnings and the note."""

    def kw(text, needed=True, **given):
        path = tmp_path / str(len(list(tmp_path.iterdir()))) / "load.csv"
        path.parent.mkdir()
        path.write_text(text, encoding="utf-8")
        series = validated(PowerSeries, {"file": str(path), **given})
        watts, warnings = series.on(YEAR, None, 1.0, needed)
        return pd.Series(watts / 1e3, YEAR), warnings, series.notes(watts)[0]

    return kw


def table(heading, *columns, sep=","):
    return "\n".join([heading, *(sep.join(map(str, row)) for row in zip(*columns, strict=True))])


def monthly(heading, cells):
    return table(heading, [f"2023-{month:02}" for month in range(1, 13)], [cells] * 12, sep=";")


@pytest.mark.parametrize("zeros", [[40, 90], [0, 1], [40, 41, 42], [119, 120], list(range(5, 115, 4))])
def test_zeros_among_a_meters_readings_are_gaps(read, zeros):
    readings = 5000 + 2 * np.arange(121)
    readings[zeros] = 0
    kw, warnings, note = read(table("Time,Heat (kWh)", HOURS, readings), THREE_DAYS)
    assert kw.sum() == pytest.approx(144)
    assert f"in {len(zeros)} of its rows, first on line {zeros[0] + 2}" in warnings[0]
    assert "a meter's readings" in note


def test_a_meter_that_slips_back_a_little_keeps_its_total(read):
    readings = 5000 + 2.0 * np.arange(121)
    readings[[30, 50, 70]] -= 2.1
    assert read(table("Time,Reading (kWh)", HOURS, readings), THREE_DAYS)[0].sum() == pytest.approx(144)


def test_a_stale_reading_among_a_meters_readings_is_left_out(read):
    readings = 5000 + 2 * np.arange(121)
    readings[50] -= 140
    kw, warnings, _ = read(table("Time,Heat (kWh)", HOURS, readings), THREE_DAYS)
    assert (kw.sum(), kw.max(), "first on line 52" in warnings[0]) == (pytest.approx(144), pytest.approx(2), True)


def test_a_meter_that_drops_and_jumps_back_is_never_summed(read):
    readings = 5000 + 2 * np.arange(121)
    readings[[30, 47, 80]] = 7
    text = table("Time,Heat (kWh)", HOURS, readings)
    with pytest.raises(hpsim.InputError, match="cumulative is needed"):
        read(text, THREE_DAYS)
    with pytest.raises(hpsim.InputError, match=r"line 32.*less than the reading before"):
        read(text, THREE_DAYS, cumulative=True)


@pytest.mark.parametrize("counts", [2 * HOURS.hour, 2 * ((HOURS.hour - 1) % 24 + 1)], ids=["to 46", "to 48"])
def test_a_counter_that_restarts_needs_a_word_in_its_heading_or_the_setting(read, counts):
    kw, _, note = read(table("Time,Heat today (kWh)", HOURS, counts), THREE_DAYS)
    assert (kw.sum(), "a counter that restarts" in note) == (pytest.approx(144), True)
    text = table("Time,Heat (kWh)", HOURS, counts)
    with pytest.raises(hpsim.InputError, match=r"cumulative is needed.*starts again"):
        read(text, THREE_DAYS)
    assert read(text, THREE_DAYS, cumulative=True)[0].sum() == pytest.approx(144)
    assert read(text, THREE_DAYS, cumulative=False)[0].sum() == pytest.approx(sum(counts[24:96]))


def test_a_counter_that_restarts_each_month_keeps_each_day(read):
    days = pd.date_range("2023-01-01", "2024-01-01")
    kw, warnings, _ = read(table("Date,Month to date (kWh)", days, 48 * (days - pd.Timedelta(days=1)).day))
    assert (kw.sum(), warnings) == (pytest.approx(17520), [])


def test_a_few_rising_values_need_a_word_in_their_heading_or_the_setting(read):
    days, readings = pd.date_range("2023", periods=5, freq="QS").date, np.cumsum([50000, *QUARTERS])
    assert read(table("Date,Reading (kWh)", days, readings))[0].resample("QS").sum().tolist() == pytest.approx(QUARTERS)
    with pytest.raises(hpsim.InputError, match=r"cumulative is needed.*never falls"):
        read(table("Date,Heat (kWh)", days, readings))
    assert read(table("Date,Heat (kWh)", days, readings), cumulative=True)[0].sum() == pytest.approx(17520)


def test_a_coarse_meter_that_seldom_rises_is_not_summed(read):
    text = table("Time,Energy (MWh)", HOURS, 50 + np.arange(121) // 24 / 10)
    with pytest.raises(hpsim.InputError, match="cumulative is needed"):
        read(text, THREE_DAYS)
    assert read(text, THREE_DAYS, cumulative=True)[0].sum() == pytest.approx(300)


def test_a_last_row_for_the_whole_period_is_a_total(read):
    text = table("From,To,kWh", STARTS.date, ENDS.date, QUARTERS) + "\n2023-01-01,2024-01-01,17520"
    assert read(text)[0].sum() == pytest.approx(17520)


def test_of_two_changes_within_a_second_the_later_holds(read):
    rows = ["01T00:00:00.0Z,1", "01T05:00:00.2Z,9", "01T05:00:00.7Z,2", "09T00:00:00.0Z,0"]
    text = "last_changed,kW\n" + "".join(f"2023-01-{row}\n" for row in rows)
    assert read(text, THREE_DAYS, holds=True)[0].sum() == pytest.approx(144)


def test_a_reading_may_be_the_energy_of_an_interval(read):
    kwh = np.random.default_rng(1).uniform(0, 4, 121).round(2) * (HOURS.hour % 7 > 1)
    assert read(table("Time,Reading (kWh)", HOURS, kwh), THREE_DAYS)[0].sum() == pytest.approx(sum(kwh[24:96]))


STARTS = pd.date_range("2023", periods=4, freq="QS")
ENDS = pd.date_range("2023-04", periods=4, freq="QS")
LAST_DAYS = ENDS - pd.Timedelta(days=1)


@pytest.mark.parametrize(
    ("heading", "columns"),
    [
        ("From,To", [STARTS.date, ENDS.date]),
        ("Från,T.o.m.", [STARTS.date, LAST_DAYS.date]),
        ("Od,Do", [STARTS.date, LAST_DAYS.date]),
        ("Period", [[f"{a:%d.%m.%Y} - {b:%d.%m.%Y}" for a, b in zip(STARTS, LAST_DAYS, strict=True)]]),
        ("Date", [STARTS.date]),
        ("Date", [LAST_DAYS.date]),
        ("Quarter", [["2023-Q1", "2023 Q2", "Q3 2023", "2023Q4"]]),
        ("Period end", [ENDS.date]),
        ("Date,Days", [ENDS.date, [90, 91, 92, 92]]),
    ],
)
def test_quarterly_totals_fill_their_own_quarters(read, heading, columns):
    kw, warnings, note = read(table(f"{heading},Heat (kWh)", *columns, QUARTERS))
    assert (kw.resample("QS").sum().tolist(), warnings) == (pytest.approx(QUARTERS), [])
    assert note.endswith("with a row every 3 months. That is 17,520 kWh a year.")


def test_bills_of_uneven_length_need_their_ends_or_the_setting(read):
    days = pd.to_datetime(
        ["2023-01-01", "2023-01-20", "2023-03-15", "2023-04-10", "2023-09-01", "2023-11-20", "2024-01-01"]
    )
    kwh = 48 * np.diff(days).astype("timedelta64[D]").astype(int)
    np.testing.assert_allclose(read(table("From,To,kWh", days[:-1].date, days[1:].date, kwh))[0], 2)
    with pytest.raises(hpsim.InputError, match="holds is needed"):
        read(table("Date,kWh", days[:-1].date, kwh))
    until_november = YEAR < "2023-11-20"
    np.testing.assert_allclose(
        read(table("Date,kWh", days[:-1].date, kwh), until_november, holds=True)[0], 2 * until_november
    )
    with pytest.raises(hpsim.InputError, match="line 3 has a period that overlaps"):
        read(table("From,To,kWh", days[:-1].date, days[[1, 3, 3, 4, 5, 6]].date, kwh))


def test_an_end_may_be_the_last_minute_of_its_row(read):
    starts = pd.date_range("2023", periods=480, freq="15min")
    ends = (starts + pd.Timedelta(minutes=14)).strftime("%H:%M")
    columns = [starts.date, starts.strftime("%H:%M"), ends, [0.5] * 480, ["kWh"] * 480, ["$0.12"] * 480]
    kw, warnings, _ = read(table("DATE,START TIME,END TIME,USAGE,UNITS,COST", *columns), THREE_DAYS)
    assert (kw.sum(), warnings) == (pytest.approx(144), [])


@pytest.mark.parametrize("place", [0, 3])
def test_hourly_totals_among_quarter_hour_rows_last_an_hour(read, place):
    totals = ["2.0" if row % 4 == place else "-" for row in range(480)]
    text = table("Time,Hour (kWh),Quarter (kWh)", pd.date_range("2023", periods=480, freq="15min"), totals, [0.5] * 480)
    for column in ("Hour", "Quarter"):
        kw, warnings, _ = read(text, THREE_DAYS, column=column)
        assert (kw.sum(), warnings) == (pytest.approx(144), [])


def test_many_missing_rows_do_not_lengthen_the_others(read):
    times = YEAR[:1000][np.random.default_rng(5).random(1000) > 0.4]
    kw, warnings, _ = read(table("Time,kWh", times, [2] * len(times)), YEAR < "2023-02-05", longest_gap_h=12)
    assert (kw.sum(), "missing hours" in warnings[0]) == (pytest.approx(35 * 48), True)


@pytest.mark.parametrize("heading", ["last_changed", "Time"])
def test_power_that_is_logged_on_change_holds_until_the_next_row(read, heading):
    times = pd.date_range("2023", periods=720, freq="10min")
    times = times[(times.hour % 8 < 2) | ((times.hour % 8 == 2) & (times.minute == 0))]
    watts = np.where(times.hour % 8 == 2, 0, 5990 + 2 * (times.minute % 20))
    kw, warnings, note = read(table(f"state,{heading}", watts, times.strftime("%FT%TZ")), THREE_DAYS, unit="W")
    assert (kw.sum(), warnings) == (pytest.approx(108), [])
    assert "holds until the next row in W, from the column 'state', with a row every 10 min in UTC" in note


def test_a_power_that_stands_for_days_may_be_a_dead_logger(read):
    times = HOURS[0] + pd.to_timedelta(np.cumsum([0, *[7, 31, 2, 55] * 20, 6000, 3, 9]), unit="min")
    text = table("Time,kW", times, np.resize([2, 2.001], len(times)))
    with pytest.raises(hpsim.InputError, match=r"holds is needed.*no row for 100 hours next to line 82"):
        read(text, THREE_DAYS)
    assert read(text, THREE_DAYS, holds=True)[0].sum() == pytest.approx(144, rel=1e-3)


def test_two_sensors_in_one_file_are_not_mixed(read):
    times = HOURS.append(HOURS + pd.Timedelta(minutes=7))
    text = table("entity_id,kW,time", np.repeat(["heat", "fan"], 121), np.repeat([2, 0.1], 121), times)
    with pytest.raises(hpsim.InputError, match=r'where = \{ "entity_id" = "heat" \}'):
        read(text, THREE_DAYS)
    assert read(text, THREE_DAYS, where={"entity_id": "heat"})[0].sum() == pytest.approx(144)


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("Month;Heat (kWh/day)", "48"),
        ("Month;Värme [kWh per dygn]", "48"),
        ("Month;Heat per day (kWh)", "48"),
        ("Month;Heat (kWh d-1)", "48"),
        ("Month;Heat (MWh/h)", "0,002"),
        ("Month;Heat (MWh/a)", "17,52"),
        ("Month;Heat (Wh/15 min)", "500"),
        ("Month;Heat (Btu/h)", "6824,2833"),
        ("Month;Heat", "48 kWh/d"),
        ("Month;Målepunkt id;Mængde;Måleenhed", "571313100000000001;2;KW"),
        ("Month;Value;Units", "2000;W"),
        ("Month;Value;Jednostka", "2;kW"),
        ("Fuse 25 kW\nValues in W\nMonth;Value", "2000"),
        ("Månad;Elförbrukning (kW);Avgiven (kW)", "0,6;2"),
        ("Month;Heat pump electricity (kW);Heat output (kW)", "0,6;2"),
        ("Month;Förbrukning (kW);Prognos (kW)", "2;3"),
    ],
)
def test_a_steady_load_is_found_and_its_unit_read_whole(read, heading, cells):
    np.testing.assert_allclose(read(monthly(heading, cells))[0], 2, rtol=1e-6)


@pytest.mark.parametrize(("heading", "month"), [("Month;kWh/month", "2023-{:02}"), ("Month;kWh", None)])
def test_each_month_keeps_its_total(read, heading, month):
    months = [month.format(each) for each in range(1, 13)] if month else YEAR.month_name().unique()
    np.testing.assert_allclose(read(table(heading, months, [100] * 12, sep=";"))[0].resample("MS").sum(), 100)


def test_rows_in_different_units_are_converted_or_chosen(read):
    months = [f"2023-{month:02}" for month in range(1, 13)]
    assert read(table("Month,Heat,Unit", months, [1000, 1] * 6, ["kWh", "MWh"] * 6))[0].sum() == pytest.approx(12000)
    text = table("Month,Volume,Eenheid", np.repeat(months, 2), [90, 1000] * 12, ["m³", "kWh"] * 12)
    with pytest.raises(hpsim.InputError, match=r'where = \{ "Eenheid" = "kWh" \}'):
        read(text)
    assert read(text, where={"Eenheid": "kWh"})[0].sum() == pytest.approx(12000)


@pytest.mark.parametrize(
    ("heading", "cells", "remedy"),
    [
        *[
            (f"Month;{heading}", "2", {"unit": "kW"})
            for heading in ("Heat (kWh/m2)", "Heat (W/m²)", "heat_kwh_m2", "kW/K", "kWh/day/flat", "Heat (1000 kWh)")
        ],
        ("Month;HeatkWh", "2", {"unit": "kW"}),
        ("Month;Heat (kWh);Unit", "2;MWh", {"unit": "kW"}),
        ("Month;Auxiliary heater (kW);Output (kW)", "0,6;2", {"column": "Output"}),
        ("Month;Normal tariff (kW);Low tariff (kW)", "2;1", {"column": "Normal tariff"}),
        ("Month;Consumption (kW);Abgabe (kW)", "0,6;2", {"column": "Abgabe"}),
    ],
)
def test_what_may_be_read_in_two_ways_names_the_setting(read, heading, cells, remedy):
    with pytest.raises(hpsim.InputError, match=f"{next(iter(remedy))} is needed"):
        read(monthly(heading, cells))
    np.testing.assert_allclose(read(monthly(heading, cells), **remedy)[0], 2)


def test_electricity_is_not_taken_for_heat_in_silence(read):
    text = monthly("Month;Electricity (kW)", "2")
    assert "seems to be electricity" in read(text)[1][0]
    assert read(text, column="Electricity")[1] == []


def test_a_simulators_year_from_hour_zero_is_whole(read):
    for heading, values in [("QHEAT [kJ/hr]", [0] + [7200] * 8760), ("Q [kWh]", 2 * np.arange(8761))]:
        kw, warnings, _ = read(table(f"TIME\t{heading}", range(8761), values, sep="\t"))
        assert (kw.sum(), warnings) == (pytest.approx(17520), [])


def test_a_real_heat_meter_gives_the_sum_of_its_column(real_data):
    file = real_data / "measured" / "e_konstanz.csv"
    kwh = pd.read_csv(file, index_col=0, parse_dates=True)["heat_kwh"].dropna()
    series = validated(PowerSeries, {"file": str(file)})
    assert np.nansum(series.readings.values) / 1e3 == pytest.approx(kwh.sum())
    assert series.readings.utc_offset_h == 0
