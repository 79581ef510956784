import pytest

import hpsim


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
