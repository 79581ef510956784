import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.economics.bills import Meter, metered_bill
from hpsim.economics.tariffs import Carrier

# It starts on a Monday in the middle of a month.
TIMES = pd.date_range("2001-01-15", periods=8760, freq="h")
ONE_KW = np.full(8760, 1e3)
NO_YEAR = {"economics.price_year": None}


def bill(power_w=ONE_KW, step_h=1, **tariff):
    meter = Meter(TIMES, 1.0, step_h, (8760,) * (len(power_w) * step_h // 8760))
    return metered_bill(Carrier.model_validate({"price_per_kwh": 0} | tariff), power_w, meter)


@pytest.mark.parametrize(
    ("period", "hours"),
    [
        ({"months": [2]}, 28 * 24),
        ({"from_hour": 22, "to_hour": 6}, 365 * 8),
        ({"from_hour": 22, "to_hour": 0}, 365 * 2),
        ({"days": "weekends"}, 104 * 24),
        ({"months": [2], "days": "weekdays", "from_hour": 6, "to_hour": 22}, 20 * 16),
    ],
)
@pytest.mark.parametrize("step_h", [1, 24])
def test_a_period_has_its_own_price(period, hours, step_h):
    found = bill(ONE_KW[::step_h], step_h, price_per_kwh=1, time_of_use={"dear": {"price_per_kwh": 3} | period})
    assert found.energy_charge == pytest.approx(8760 + 2 * hours)


def test_demand_charges_are_on_the_peak_of_each_year_and_month():
    power_w = np.tile(ONE_KW, 2)
    power_w[[0, 8759]] = 13e3  # both in the first year's January
    assert bill(power_w, demand_charge_per_kw_year=100).demand_charge == pytest.approx(100 * (13 + 1) / 2)
    assert bill(power_w, demand_charge_per_kw_month=10).demand_charge == pytest.approx(10 * (13 + 23) / 2)


def test_a_subscription_is_paid_whatever_is_drawn():
    found = bill(subscribed_kw=73, demand_charge_per_kw_year=235, demand_charge_per_kw_month=1, fixed_charge_per_year=5)
    assert found.total == 73 * (235 + 12) + 5


def test_a_subscription_that_is_too_small_says_so():
    scenario = hpsim.load("ice-store-today", {"economics.electricity.subscribed_kw": 5, "simulation.warmup_years": 0})
    assert "subscribes to 5 kW" in " ".join(hpsim.run(scenario).summary["warnings"])


def drawn(**kw_at):
    """One kW throughout, but for the hours named as in d0325_h06, in standard time."""
    power_w = ONE_KW.copy()
    for name, kw in kw_at.items():
        power_w[TIMES.get_loc(f"2001-{name[1:3]}-{name[3:5]} {name[7:]}:00")] = kw * 1e3
    return power_w


def test_the_monthly_charge_is_on_the_mean_of_the_highest_hours_of_different_days():
    power_w = drawn(d0205_h08=10, d0205_h09=9, d0206_h08=7, d0220_h12=4.01, d0221_h12=3)
    found = bill(power_w, demand_charge_per_kw_month=81.25, peaks_per_month=3)
    assert round(found.months.monthly_demand_charge[1], 2) == 569.02  # (10 + 7 + 4.01) / 3 × 81.25
    assert round(found.demand_charge, 2) == 1462.77  # and 11 × 81.25


def test_only_the_hours_that_count_make_a_peak():
    # A Saturday, an evening, a summer's day, and last one that counts.
    power_w = drawn(d0203_h12=50, d0205_h20=40, d0605_h12=30, d0205_h19=6)
    hours = {"from_hour": 7, "to_hour": 20, "days": "weekdays", "months": [11, 12, 1, 2, 3]}
    found = bill(power_w, demand_charge_per_kw_month=100, peak_hours=hours)
    assert found.months.billed_kw.tolist() == [1, 6, 1, 0, 0, 0, 0, 0, 0, 0, 1, 1]


@pytest.mark.parametrize(("zone", "march_kw", "october_kw"), [(None, 9, 8), ("Europe/Stockholm", 5, 4)])
def test_the_hours_follow_summer_time_on_a_tariffs_own_clock(zone, march_kw, october_kw):
    # Summer time ran from 25 March to 28 October 2001.
    power_w = drawn(d0323_h06=20, d0326_h06=5, d0326_h19=9, d1026_h19=8, d1029_h19=4, d1029_h06=20)
    found = bill(power_w, demand_charge_per_kw_month=1, peak_hours={"from_hour": 7, "to_hour": 20}, time_zone=zone)
    assert found.months.billed_kw[[2, 9]].tolist() == [march_kw, october_kw]


def test_the_night_rate_has_an_hour_less_in_march_and_one_more_in_october():
    night = {"price_per_kwh": 0.4125, "from_hour": 22, "to_hour": 6}
    months = bill(price_per_kwh=1.1375, time_of_use={"night": night}, time_zone="Europe/Berlin").months
    assert months.kwh["night"][[2, 9]].tolist() == [247, 249]
    totals = sum(months.charges.values())
    assert totals[[2, 9]].round(2).tolist() == [666.09, 666.91]  # 247 or 249 × 0.4125, and 496 × 1.1375


def test_public_holidays_count_as_weekends():
    dear = {"price_per_kwh": 1, "days": "weekdays", "months": [4]}
    assert bill(time_of_use={"dear": dear}).energy_charge == 21 * 24
    assert bill(time_of_use={"dear": dear}, holidays="SE").energy_charge == 19 * 24  # Good Friday and Easter Monday


def test_district_heating_may_be_charged_on_the_highest_days_mean():
    found = bill(drawn(d0205_h08=25), demand_charge_per_kw_year=900, peak_over="day")
    assert found.demand_charge == pytest.approx(900 * 2)


@pytest.mark.parametrize(
    ("tariff", "words"),
    [
        ({"peaks_per_month": 3}, "Add demand_charge_per_kw_month"),
        ({"peaks_per_month": 3, "demand_charge_per_kw_month": 5, "subscribed_kw": 9}, "beside subscribed_kw"),
        ({"time_zone": "Europe/Stokholm"}, "Did you mean Europe/Stockholm"),
        ({"holidays": "Svea"}, "such as SE"),
    ],
)
def test_a_tariff_that_cannot_be_applied_is_refused(tariff, words):
    with pytest.raises(hpsim.InputError, match=words):
        hpsim.load("r107-standard", {f"economics.electricity.{key}": value for key, value in tariff.items()})


def test_a_whole_bill_with_vat_agrees_with_one_worked_by_hand(cli, tmp_path):
    days = [31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31]
    (tmp_path / "plant.toml").write_text(f"""
        weather.climate = "stockholm"
        plant.connections = ["base.heat -> boiler.heat -> load.heat"]
        components.load = {{ type = "load_profile", monthly_kwh = {[240 * count for count in days]} }}
        components.base = {{ type = "district_heating", heat_kw = 6 }}
        components.boiler = {{ type = "boiler", fuel = "electricity" }}
        [economics]
        vat = 0.25
        price_year = 2026
        interest_rate = 0
        upkeep_share = 0
        investments.substation.price = 80_000
        district_heating = {{ price_per_kwh = 0.613, demand_charge_per_kw_year = 905, fixed_charge_per_year = 2400 }}
        electricity = {{ price_per_kwh = 1.077, demand_charge_per_kw_month = 81.25, peaks_per_month = 3 }}
    """)
    summary = cli("run", "plant.toml", "--json", "--out", "out").json
    assert (summary["district_heating_kwh"], summary["fuel_kwh"]) == (pytest.approx(52_560), 0)
    assert summary["seasonal_performance_factor"] == pytest.approx(1)
    assert summary["investment"] == 100_000
    # 1.25 × (32 219.28 + 5430 + 2400 + 37 738.08 + 3900) + 100 000 / 20
    assert round(summary["annual_cost"], 2) == 107_109.20
    bills = pd.read_csv(tmp_path / "out/bills.csv").set_index(["energy_source", "month", "item"])["value"]
    assert round(bills["electricity", "Feb", "Total (SEK)"], 2) == 4024.97  # 1.25 × (2688 × 1.077 + 325)
    assert round(bills["district_heating", "Year", "VAT (SEK)"], 2) == 10_012.32
    assert "The prices are of 2026, with 25 % VAT added." in (tmp_path / "out/report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("period", "hours"),
    [
        ({"days": "mon-sat", "from_hour": 6, "to_hour": 22}, 313 * 16),
        ({"days": ["Sat", "sunday"]}, 104 * 24),
        ({"days": "fri-mon"}, 209 * 24),
        ({"from_hour": "06:30", "to_hour": 22}, 365 * 15.5),
        ({"from_hour": 23.5, "to_hour": "5:15"}, 365 * 5.75),
    ],
)
def test_a_price_may_hold_on_any_days_and_from_any_quarter_of_an_hour(period, hours):
    assert bill(time_of_use={"dear": period | {"price_per_kwh": 1}}).energy_charge == hours


@pytest.mark.parametrize(
    ("tariff", "words"),
    [
        ({"time_of_use": {"a": {"price_per_kwh": 1, "days": "mon-son"}}}, r"a\.days cannot be 'mon-son'"),
        ({"time_of_use": {"a": {"price_per_kwh": 1, "from_hour": 6.30}}}, "from_hour must be on a quarter"),
        ({"demand_charge_per_kw_month": [1, 2]}, "twelve from January, not 2"),
        ({"demand_charge_per_kw_month": -1}, r"electricity\.demand_charge_per_kw_month must be at least 0"),
        ({"demand_charge_per_kw_month": 1, "peak_hours": {"wieght": 1}}, r"peak_hours\.wieght is not a setting"),
        ({"peak_charges": {"winter": {"peaks_per_month": 3}}}, r"winter\.demand_charge_per_kw_month is missing"),
        ({"price_by_year": {"2030": 2}}, "price_year is missing"),
    ],
)
def test_a_faulty_tariff_is_refused(tariff, words):
    with pytest.raises(hpsim.InputError, match=words):
        hpsim.load("flats-air", {f"economics.electricity.{key}": value for key, value in tariff.items()} | NO_YEAR)


def test_the_swedish_eves_are_holidays():
    dear = {"dear": {"price_per_kwh": 1, "days": "weekdays", "months": [6, 12]}}
    without = bill(time_of_use=dear, holidays="SE", holiday_eves=False).energy_charge
    assert without - bill(time_of_use=dear, holidays="SE").energy_charge == 3 * 24


def test_a_peak_at_night_may_count_half():
    night = {"from_hour": 22, "to_hour": 6, "weight": 0.5}
    power_w = drawn(d0205_h23=10, d0206_h12=4, d0305_h02=10, d0306_h12=6)
    found = bill(power_w, demand_charge_per_kw_month=1, peak_hours=night)
    assert found.months.billed_kw[:3].tolist() == [1, 5, 6]


def test_charges_may_go_by_season_and_come_on_top_of_each_other():
    winter = {"demand_charge_per_kw_month": 61.55, "peak_hours": {"months": [1, 2], "days": "weekdays"}}
    found = bill(
        drawn(d0203_h12=10, d0205_h12=7, d0705_h12=3),  # a Saturday, a Monday and a day in summer
        demand_charge_per_kw_month=[40] * 3 + [20.25] * 9,
        peak_charges={"winter": winter},
        rebate_per_year=100,
    )
    assert round(found.demand_charge, 2) == 702.75  # 12 kW × 40 + 11 kW × 20.25
    assert round(found.total, 2) == 1095.15  # and 8 kW × 61.55, less 100


def heated_by(producer, **economics):
    load = {"type": "load_profile", "monthly_kwh": [1000] * 10 + [0, 0], "supply_c": 60, "return_c": 42}
    tables = {"weather": {"climate": "stockholm"}, "plant": {"connections": ["producer.heat -> load.heat"]}}
    return hpsim.run(tables | {"components": {"load": load, "producer": producer}, "economics": economics}).summary


def test_district_heating_may_be_charged_on_its_flow_and_its_return():
    station, tariff = {"type": "district_heating"}, {"price_per_kwh": 0, "water_months": [1, 2]}
    by_flow = heated_by(station, district_heating=tariff | {"flow_charge_per_m3": 5})
    assert by_flow["first_year_bill"] == pytest.approx(5 * 2000 / (1.163 * (85 - 45)), rel=0.003)
    by_return = heated_by(station, district_heating=tariff | {"return_charge_per_mwh_k": 6})
    assert by_return["first_year_bill"] == pytest.approx(6 * 2 * (45 - 37.5))


def test_gas_that_is_billed_gross_costs_more_and_emits_the_same():
    boiler = {"type": "boiler", "fuel": "gas", "efficiency": 1}
    year = heated_by(boiler, gas={"price_per_kwh": 0.1, "basis": "gross"})
    assert (year["first_year_bill"], year["co2_kg"]) == pytest.approx((1110, 2020))


def test_a_path_of_prices_has_straight_lines_between_its_years():
    oil = {"price_per_kwh": 1, "price_by_year": {"3": 2}}
    year = heated_by({"type": "boiler", "efficiency": 1}, oil=oil, interest_rate=0, period_years=4)
    assert (year["first_year_bill"], year["life_cycle_cost"]) == pytest.approx((10_000, 65_000))
