import math

import pytest

import hpsim
from hpsim.economics.costs import annual_costs
from hpsim.economics.settings import Economics


def test_the_standard_plant_costs_what_the_annuity_method_gives_by_hand():
    year = hpsim.run("r107-standard").summary
    assert year["investment"] == 160_000 + 65 * 1400 + 328_000
    assert year["annual_cost"] == pytest.approx(579_000 * (0.0735818 + 0.02) + 0.25 * year["electricity_kwh"])
    assert year["cost_per_kwh_delivered"] == pytest.approx(year["annual_cost"] / year["heat_delivered_kwh"])
    assert year["cost_per_kwh_source"] == pytest.approx(year["annual_cost"] / year["source_heat_kwh"])


def test_an_investment_follows_the_setting_that_counts_its_units():
    one, two = (hpsim.run(hpsim.load("ice-store-evp", {"components.store.modules": n})).summary for n in (50, 51))
    assert two["investment"] - one["investment"] == 140_000


def test_each_fuel_has_its_own_price():
    usual, dear = (hpsim.run(hpsim.load("ice-store-avp", {"economics.oil.price_per_kwh": p})).summary for p in (0, 1))
    assert dear["annual_cost"] - usual["annual_cost"] == pytest.approx(usual["components"]["boiler"]["fuel_kwh"])


def test_energy_without_a_price_is_refused():
    with pytest.raises(hpsim.InputError, match=r"economics\.gas\.price_per_kwh is missing"):
        hpsim.run(hpsim.load("ice-store-avp", {"economics.gas": None}))


def test_without_prices_there_are_no_costs():
    year = hpsim.run(hpsim.load("r107-standard", {"economics": None})).summary
    assert year["annual_cost"] is year["cost_per_kwh_delivered"] is None


def costs(heat_kwh=1000.0, **settings):
    economics = Economics.model_validate({"upkeep_share": 0, "electricity": {"price_per_kwh": 0}} | settings)
    return annual_costs(economics, {}, {"electricity": 100.0}, heat_kwh)


@pytest.mark.parametrize("period_years", [1, 10, 15, 40])
@pytest.mark.parametrize(
    ("rate", "annuity"), [(0.04, 0.0899411), (0, 1 / 15), (1e-320, 1 / 15), (-0.02, 0.02 / (0.98**-15 - 1))]
)
def test_an_item_costs_its_own_annuity_whatever_the_period(period_years, rate, annuity):
    pump = {"pump": {"price": 1000, "lifetime_years": 15}}
    found = costs(interest_rate=rate, period_years=period_years, investments=pump)
    assert found.capital == pytest.approx(1000 * annuity, rel=1e-5)


def test_an_item_is_bought_again_at_its_risen_price():
    pump = {"pump": {"price": 1000, "lifetime_years": 7.5, "price_rise": 0.02}}
    flow = costs(interest_rate=0, investments=pump).cash_flow
    paid = {year: amount for year, amount in zip(flow.years, flow.total, strict=True) if amount}
    assert paid == pytest.approx({0: 1000, 8: 1000 * 1.02**7.5, 15: 1000 * 1.02**15})
    assert flow.residual_value == pytest.approx(1000 * 1.02**15 / 3)


def test_a_rising_price_has_the_present_value_of_a_growing_annuity():
    found = costs(electricity={"price_per_kwh": 1, "price_rise": 0.02})
    assert found.life_cycle_cost == pytest.approx(100 * (1 - (1.02 / 1.04) ** 20) / (0.04 - 0.02))
    assert found.annual == pytest.approx(found.life_cycle_cost * 0.0735818, rel=1e-5)
    assert found.bills["electricity"].total == 100


def against_oil(price, **settings):
    reference = {"fuel": "oil", "efficiency": 0.8, "investments": {"boiler": {"price": 200}}}
    return costs(investments={"pump": {"price": price}}, oil={"price_per_kwh": 0.08}, reference=reference, **settings)


def test_present_value_and_payback_are_against_the_reference_plant():
    found = against_oil(750)
    assert found.net_present_value == pytest.approx(100 * 13.590326 - 550)
    assert found.payback_years == pytest.approx(5.5)
    assert found.discounted_payback_years == pytest.approx(-math.log(1 - 5.5 * 0.04) / math.log(1.04), abs=0.01)
    assert found.reference.co2_kg == pytest.approx(1250 * 0.267)


def test_payback_comes_at_once_or_never():
    assert (against_oil(100).payback_years, against_oil(5000).payback_years) == (0, None)


def test_a_replacement_may_undo_the_payback_for_some_years():
    assert against_oil(1000, lifetime_years=10, period_years=20).payback == pytest.approx((8, 10, 16))


def test_emissions_need_a_factor_for_every_carrier():
    year = hpsim.run("ice-store-avp").summary
    assert year["co2_kg"] is None
    assert year["primary_energy_kwh"] == pytest.approx(1.667 * year["electricity_kwh"] + year["fuel_kwh"])


def test_the_parts_of_the_cost_per_kwh_add_up_at_todays_prices():
    year = hpsim.run("ice-store-today").summary
    parts = sum(year[f"{part}_cost_per_kwh"] for part in ("capital", "upkeep", "energy"))
    assert parts == pytest.approx(year["cost_per_kwh_delivered"])
    saving = (year["reference_cost_per_kwh"] - parts) * year["heat_delivered_kwh"]
    assert year["net_present_value"] == pytest.approx(saving * 17.292033)
    assert year["warnings"] == []


def test_a_plant_that_gives_no_heat_has_no_cost_per_kwh(cli):
    idle = [f"--set=components.homes.{key}=0" for key in ("heat_loss_w_per_k", "hot_water_kwh")]
    year = cli("run", "ice-store-today", *idle, "--step", "1d", "--json").json
    assert year["annual_cost"] > 0
    assert year["cost_per_kwh_source"] is year["cost_per_kwh_delivered"] is year["payback_years"] is None


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("lifetime_years", 0, "lifetime_years must be at least 1"),
        ("investments.store.lifetime_years", 0, "store.lifetime_years must be at least 1"),
        ("electricity.price_rise", 2, "price_rise must be at most 0.2"),
        ("reference", {"fuel": "gas", "efficiency": 0.9}, "economics.gas.price_per_kwh is missing, and the reference"),
        ("electricity.time_of_use.day", {"price_per_kwh": 1, "to_hour": 0}, "day.to_hour is the same as from_hour"),
    ],
)
def test_a_price_without_meaning_is_refused(key, value, message):
    with pytest.raises(hpsim.InputError, match=message):
        hpsim.load("r107-standard", {f"economics.{key}": value})
