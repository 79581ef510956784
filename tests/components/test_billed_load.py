"""The truth is a plain house of 1 kW of base load and 400 W/K below 16 °C, whose bills are summed here."""

import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.errors import InputError
from hpsim.report.component_charts import component_charts

PLACE = {"latitude_deg": 59.3, "longitude_deg": 18.1, "utc_offset_h": 1}
NORMAL_C = hpsim.read_weather("stockholm").hours["air_temperature_c"].to_numpy()
MILD_C = pd.Series(NORMAL_C + 2.0, pd.date_range("2022-01-01", periods=8760, freq="h"))


def true_kw(air_c):
    return 1.0 + 0.4 * np.maximum(16.0 - air_c, 0.0)


NORMAL_KWH = true_kw(NORMAL_C).sum()
MILD_KWH = true_kw(MILD_C).resample("MS").sum()
DEGREE_DAYS = (17.0 - MILD_C.resample("D").mean()).clip(lower=0).resample("MS").sum()


def typed(monthly=MILD_KWH, **more):
    return {"monthly": list(monthly), "year": 2022, "unit": "kWh"} | more


def run(bills, weather=None, **load):
    load = {"type": "billed_load", "bills": bills, "hot_water_by_month": [1] * 12} | load
    return hpsim.run(
        {
            "weather": weather or {"climate": "stockholm"},
            "simulation": {"step": "1h", "start": "01-01"},
            "plant": {"connections": ["substation.heat -> house.heat"]},
            "components": {"house": load, "substation": {"type": "district_heating"}},
        }
    )


def figures(result):
    return result.summary["components"]["house"]


def warned(result):
    return " ".join(each for each in result.summary["warnings"] if each.startswith("house"))


@pytest.fixture(scope="module")
def mild(tmp_path_factory):
    path = tmp_path_factory.mktemp("weather") / "mild.csv"
    MILD_C.rename("Air temperature (°C)").rename_axis("Time").to_csv(path)
    return {"file": str(path), **PLACE}


def test_the_signature_is_found_and_a_mild_year_is_corrected(mild):
    result = run(typed(), bills_weather=mild, lag_h=0)
    found = figures(result)
    assert MILD_KWH.sum() < 0.9 * NORMAL_KWH
    assert found["demand_kwh"] == pytest.approx(NORMAL_KWH, rel=0.01)
    assert found["loss_w_per_k"] == pytest.approx(400, rel=0.02)
    assert found["balance_c"] == pytest.approx(16, abs=0.3)
    assert found["hot_water_demand_kwh"] == pytest.approx(8760, rel=0.03)
    assert warned(result) == ""


@pytest.mark.parametrize(
    ("heading", "values"), [("Graddagar", DEGREE_DAYS), ("Mean temperature (°C)", MILD_C.resample("MS").mean())]
)
def test_a_column_gives_the_billed_weather(tmp_path, heading, values):
    table = pd.DataFrame({"Month": MILD_KWH.index.strftime("%Y-%m"), "Heat (kWh)": MILD_KWH, heading: values})
    table.round(1).to_csv(tmp_path / "bills.csv", index=False)
    result = run({"file": tmp_path / "bills.csv"})
    assert figures(result)["demand_kwh"] == pytest.approx(NORMAL_KWH, rel=0.015)
    assert warned(result) == ""


def test_degree_days_may_have_another_base_and_a_heating_limit():
    days_c = MILD_C.resample("D").mean()
    german = list((20.0 - days_c).where(days_c < 15, 0.0).resample("MS").sum())
    result = run(typed(degree_days=german), degree_days_base_c=20, degree_days_limit_c=15)
    assert figures(result)["demand_kwh"] == pytest.approx(NORMAL_KWH, rel=0.015)


def test_without_their_weather_the_bills_are_taken_as_normal():
    result = run(typed())
    assert figures(result)["demand_kwh"] == pytest.approx(MILD_KWH.sum(), rel=0.003)
    assert "taken as normal" in warned(result)


def test_the_weather_of_the_run_serves_if_it_covers_the_bills(mild):
    result = run(typed(), weather=mild)
    assert figures(result)["demand_kwh"] == pytest.approx(MILD_KWH.sum(), rel=1e-3)
    assert warned(result) == ""


def test_a_note_says_that_gross_kwh_are_converted(tmp_path):
    file = tmp_path / "gas.csv"
    file.write_text("Month,Gas (kWh)" + "".join(f"\n2022-{month:02},1110" for month in range(1, 13)), encoding="utf-8")
    converted = "13,320 kWh are taken as gross heating value, and are converted to 12,000 kWh net"
    for bills in ({"file": str(file)}, typed([1110] * 12)):
        assert converted in " ".join(run(bills, fuel="gas").summary["notes"])
    assert "converted" not in " ".join(run(typed(basis="net"), fuel="gas").summary["notes"])


def test_irregular_deliveries_of_oil(tmp_path, mild):
    days = pd.to_datetime(
        ["2022-01-03", "2022-02-09", "2022-03-30", "2022-06-02", "2022-09-20", "2022-11-21", "2022-12-28"]
    )
    litres = (true_kw(MILD_C).cumsum()[days].diff().fillna(9000) / 0.85 / 10).round()
    pd.DataFrame({"Delivered": days, "Oil (litres)": litres}).to_csv(tmp_path / "oil.csv", index=False)
    bills = {"file": tmp_path / "oil.csv", "heat_content_kwh": 10}
    result = run(bills, fuel="oil", efficiency=0.85, bills_weather=mild)
    assert figures(result)["demand_kwh"] == pytest.approx(NORMAL_KWH, rel=0.02)


def test_a_delivery_that_did_not_fill_the_tank_is_named_and_kept(tmp_path, mild):
    litres = pd.Series([900, *MILD_KWH / 10], pd.date_range("2022-01-01", periods=13, freq="MS"), name="Oil (litres)")
    litres.iloc[[2, 3]] += [-300, 300]
    litres.round().rename_axis("Delivered").to_csv(tmp_path / "oil.csv")
    result = run({"file": tmp_path / "oil.csv", "heat_content_kwh": 10}, mild, fuel="oil", efficiency=1)
    assert "The delivery for 2022-02-01 to 2022-02-28 does not fit" in warned(result)
    assert figures(result)["demand_kwh"] == pytest.approx(MILD_KWH.sum(), rel=0.002)


def test_bills_without_their_weather_need_more_in_a_colder_year():
    normal, colder = (run(typed(), {"climate": "stockholm"} | more) for more in ({}, {"warmer_k": -2}))
    assert figures(colder)["demand_kwh"] > 1.1 * figures(normal)["demand_kwh"]


def test_daily_readings_serve_as_bills(tmp_path, mild):
    true_kw(MILD_C).resample("D").sum().rename("Heat (kWh)").rename_axis("Day").to_csv(tmp_path / "days.csv")
    result = run({"file": tmp_path / "days.csv"}, bills_weather=mild)
    assert figures(result)["demand_kwh"] == pytest.approx(NORMAL_KWH, rel=0.01)
    assert warned(result) == ""


def test_a_yearly_sum_needs_a_share_of_hot_water(mild):
    bills = {"total": MILD_KWH.sum() / 1e3, "year": 2022, "unit": "MWh"}
    assumed = run(bills, bills_weather=mild)
    assert "cannot tell hot water" in warned(assumed)
    assert figures(assumed)["hot_water_demand_kwh"] / figures(assumed)["demand_kwh"] == pytest.approx(0.25, abs=0.005)
    told = run(bills, bills_weather=mild, hot_water_kwh=8760)
    assert figures(told)["demand_kwh"] == pytest.approx(NORMAL_KWH, rel=0.02)
    assert warned(told) == ""


def test_household_electricity_is_taken_off_the_bills(mild):
    result = run(typed(MILD_KWH + 4000 / 12), fuel="electricity", other_kwh=4000, bills_weather=mild)
    assert figures(result)["demand_kwh"] == pytest.approx(NORMAL_KWH, rel=0.01)


@pytest.mark.parametrize("wrong", [{3: 10.0}, {2: 0.0}, {7: 3.0}, {10: 0.4, 11: 1.5}])
def test_a_bill_that_does_not_fit_is_named_and_left_out(mild, wrong):
    result = run(typed(kwh * wrong.get(month.month, 1) for month, kwh in MILD_KWH.items()), bills_weather=mild)
    assert [month for month in range(1, 13) if f"bill for 2022-{month:02}-01" in warned(result)] == list(wrong)
    assert figures(result)["demand_kwh"] == pytest.approx(NORMAL_KWH, rel=0.015)


def test_equal_instalments_give_only_their_sum():
    result = run(typed([3000] * 12))
    assert "do not follow the weather" in warned(result)
    assert figures(result)["demand_kwh"] == pytest.approx(36000, rel=0.003)


@pytest.mark.parametrize(("months", "words"), [([6, 7, 8], "only warm weather"), ([1, 2, 3], "too much alike")])
def test_bills_of_one_season_are_told_why_they_give_no_signature(tmp_path, months, words):
    some = MILD_KWH[MILD_KWH.index.month.isin(months)].round()
    pd.DataFrame({"Month": some.index.strftime("%Y-%m"), "Heat (kWh)": some}).to_csv(tmp_path / "b.csv", index=False)
    try:
        told = warned(run({"file": tmp_path / "b.csv"}))
    except InputError as error:
        told = str(error)
    assert words in told


@pytest.mark.parametrize(
    ("bills", "settings", "words"),
    [
        (typed(np.roll(MILD_KWH, 6)), {}, "house.bills are higher in warm weather"),
        (typed([0] * 12), {}, "house.bills are all zero"),
        ([1] * 12, {}, "house.bills needs a year and a unit"),
        (typed(yaer=1), {}, "bills.yaer is not a setting of bills. Did you mean year"),
        (typed(degree_days=[1, 2]), {}, "bills.degree_days must have one value for each bill"),
        (typed(degree_days=[9000] * 12), {}, "which cannot be"),
        (typed(unit="litres"), {}, "house.bills."),
        (typed(), {"efficiency": 0.8}, "efficiency has no place with bills of heat"),
        (typed(), {"efficiency": 3, "fuel": "oil"}, "at most 1.1 for a fuel"),
        (typed(), {"hot_water_kwh": 1e6}, "hot_water_kwh is more than the bills' heat"),
        (typed(), {"other_kwh": 1e6}, "other_kwh is more than the bill"),
        (typed(), {"bills_weather": {"file": "none.csv"}}, "house.bills_weather"),
    ],
)
def test_bad_input_is_refused_with_its_cause(bills, settings, words):
    with pytest.raises(InputError, match=words):
        run(bills, **settings)


def test_weather_of_another_time_is_refused(mild):
    with pytest.raises(InputError, match="but the bills from 2021-01-01 to 2021-12-31"):
        run(typed(year=2021), bills_weather=mild)


def test_the_design_load_is_the_signature_at_the_design_temperature(mild):
    found = figures(run(typed(), bills_weather=mild, design_outdoor_c=-18))
    assert found["design_mean_kw"] == pytest.approx(true_kw(-18.0), rel=0.03)
    assert 1.0 < found["design_load_kw"] / found["design_mean_kw"] < 1.15


def test_a_school_needs_more_in_its_working_hours(mild):
    heat_w = run(typed(), bills_weather=mild, use="school").series["house.demand_w"]
    mornings = heat_w[heat_w.index.hour == 8]
    assert mornings[mornings.index.day_of_week < 5].mean() > 1.7 * mornings[mornings.index.day_of_week >= 5].mean()


def test_the_chart_shows_each_bill_and_marks_the_one_that_does_not_fit(mild):
    result = run(typed([*MILD_KWH[:11], 20_000]), bills_weather=mild)
    good, bad, fitted = component_charts(result)[0].draw().data
    assert (len(good.y), len(fitted.y)) == (11, 12)
    assert list(bad.y) == pytest.approx([20_000 / 744])


@pytest.mark.parametrize(("factor", "is_warned"), [(1e-3, True), (1, False), (1e3, True)])
def test_bills_in_a_unit_that_is_a_thousand_times_off_get_a_warning(factor, is_warned):
    assert ("Check their unit" in warned(run(typed([factor * each for each in MILD_KWH])))) == is_warned
