import numpy as np
import pandas as pd
import pytest

import hpsim


def heated_by_boiler(boiler=None, step="1d", **homes):
    return hpsim.run(
        {
            "weather": {"climate": "lulea"},
            "simulation": {"step": step},
            "plant": {"connections": ["boiler.heat -> homes.heat"]},
            "components": {"boiler": {"type": "boiler"} | (boiler or {}), "homes": {"type": "house_load"} | homes},
        }
    )


def test_heating_follows_degree_days_up_to_the_heating_limit():
    series = heated_by_boiler(dwellings=3, hot_water_kwh=0).series
    air_c, demand_w = series["weather.air_temperature_c"], series["homes.demand_w"]
    assert demand_w[air_c < 8].to_numpy() == pytest.approx(300 * (17 - air_c[air_c < 8].to_numpy()))
    assert (demand_w[air_c > 11] == 0).all()


def test_hot_water_adds_up_to_the_year_in_the_monthly_pattern():
    result = heated_by_boiler(heat_loss_w_per_k=0)
    by_month = result.series["homes.demand_w"].groupby(result.series.index.month).mean()
    assert result.summary["heat_demand_kwh"] == pytest.approx(5000)
    assert by_month[3] / by_month[7] == pytest.approx(150 / 60)


def test_the_supply_is_52_degrees_at_minus_20():
    series = heated_by_boiler(step="1h", hot_water_kwh=0).series.sort_values("weather.air_temperature_c")[:2000]
    assert np.interp(-20, series["weather.air_temperature_c"], series["homes.supply_c"]) == pytest.approx(52, abs=0.01)


def test_a_boiler_burns_heat_over_efficiency_and_leaves_unmet_what_it_cannot_give():
    year = heated_by_boiler({"efficiency": 0.9, "heat_kw": 2}).summary
    assert year["fuel_kwh"] == pytest.approx(year["heat_delivered_kwh"] / 0.9)
    assert year["components"]["boiler"]["peak_heat_kw"] == 2
    assert year["unmet_heat_kwh"] == pytest.approx(year["heat_demand_kwh"] - year["heat_delivered_kwh"])
    assert "not met" in year["warnings"][0]


def test_an_electric_boiler_uses_electricity():
    year = heated_by_boiler({"fuel": "electricity"}).summary
    assert (year["electricity_kwh"], year["fuel_kwh"]) == (pytest.approx(year["heat_demand_kwh"]), 0)


def test_no_demand_gives_no_ratios():
    year = heated_by_boiler(heat_loss_w_per_k=0, hot_water_kwh=0).summary
    assert (year["seasonal_performance_factor"], year["energy_balance_error"]) == (None, 0)


def by_bills(weather="stockholm", **changes):
    tables = {"plant": {"connections": ["heat.heat -> homes.heat"]}}
    homes = {"type": "house_load", "dwellings": 40, "heating_kwh": 8000, "hot_water_kwh": 2500}
    scenario = tables | {"components": {"homes": homes, "heat": {"type": "district_heating"}}}
    return hpsim.run(hpsim.load(scenario, changes, weather=weather)).summary


@pytest.mark.parametrize("climate", ["stockholm", "lulea"])
def test_a_load_known_by_its_bills_uses_that_much_in_any_climate(climate):
    assert by_bills(climate)["heat_demand_kwh"] == pytest.approx(420_000)


def test_the_bills_are_those_of_the_mean_year_so_a_cold_one_takes_more(tmp_path):
    days = pd.date_range("2021-01-01", "2022-12-31")
    rows = [f"{day:%Y-%m-%d},{-1 if day.year == 2021 else 5}" for day in days]
    (tmp_path / "two.csv").write_text("\n".join(["date,temperature_c", *rows]))
    weather = hpsim.read_weather(tmp_path / "two.csv", fill_from="stockholm", latitude_deg=59, longitude_deg=18)
    first_year = by_bills(weather, **{"simulation.start": "01-01"})["components"]["homes"]
    assert first_year["heating_demand_kwh"] == pytest.approx(320_000 * 18 / 15, rel=2e-3)


def test_bills_replace_an_inherited_heat_loss_but_not_one_beside_them():
    bills, loss = "components.homes.heating_kwh", "components.homes.heat_loss_w_per_k"
    scenario = hpsim.load("r107-standard", {bills: 6000})
    assert scenario.setting(bills) == 6000
    assert hpsim.load(scenario, {loss: 80}).setting(bills) is None
    with pytest.raises(hpsim.InputError, match="heating_kwh has no place beside heat_loss_w_per_k"):
        hpsim.load("r107-standard", {bills: 6000, loss: 80})


def real_hours(**homes):
    return heated_by_boiler(step="1h", **{"use": "dwelling"} | homes)


def test_real_hours_keep_the_heat_of_the_year_and_are_the_same_every_run():
    even, real = heated_by_boiler(step="1h", dwellings=10), real_hours(dwellings=10)
    for key in ("heating_demand_kwh", "hot_water_demand_kwh"):
        assert real.summary["components"]["homes"][key] == pytest.approx(even.summary["components"]["homes"][key])
    assert real_hours(dwellings=10).series["homes.demand_w"].equals(real.series["homes.demand_w"])
    assert not real_hours(dwellings=10, seed=1).series["homes.demand_w"].equals(real.series["homes.demand_w"])


@pytest.mark.parametrize("circulation_share", [None, 0])
@pytest.mark.parametrize("seed", range(3))
def test_the_peaks_of_hot_water_even_out_among_dwellings(seed, circulation_share):
    def peak(dwellings):
        series = real_hours(dwellings=dwellings, seed=seed, circulation_share=circulation_share).series
        return series["homes.hot_water_demand_w"].max() / series["homes.hot_water_demand_w"].mean()

    assert peak(1) > 7 > peak(40) > 4  # forty flats in Örebro had 5.5
    assert peak(400) < peak(40)


def test_circulation_is_steady_and_beyond_a_producer_that_is_cooler_than_its_return():
    def preheated_share(circulation_share):
        homes = {
            "type": "house_load",
            "use": "dwelling",
            "heat_loss_w_per_k": 0,
            "circulation_share": circulation_share,
        }
        summary = hpsim.run(
            {
                "weather": {"climate": "gothenburg"},
                "plant": {"connections": ["pump.heat -> homes.heat"]},
                "components": {"homes": homes, "pump": {"type": "air_heat_pump", "heat_kw": 200, "max_supply_c": 40}},
            }
        ).summary
        assert summary["components"]["homes"]["circulation_kwh"] == pytest.approx(5000 * circulation_share)
        return summary["heat_delivered_kwh"] / summary["heat_demand_kwh"]

    assert preheated_share(0) == pytest.approx((40 - 10) / (50 - 10), abs=0.01)
    assert preheated_share(1) == 0


def test_settings_of_real_hours_need_a_use():
    with pytest.raises(hpsim.InputError, match="lag_h goes with real hours"):
        heated_by_boiler(lag_h=10)


def test_houses_on_one_plant_do_not_draw_hot_water_at_once_in_whatever_order_they_are_written():
    def hot_water_w(names, **settings):
        homes = {name: {"type": "house_load", "use": "dwelling", **settings} for name in names}
        plant = {
            "weather": {"climate": "lulea"},
            "simulation": {"step": "1h"},
            "plant": {"connections": [f"boiler.heat -> {name}.heat" for name in names]},
            "components": {"boiler": {"type": "boiler"}, **homes},
        }
        return hpsim.run(plant).series["boiler.hot_water_w"].to_numpy()

    apart_w, together_w = hot_water_w("abcd"), hot_water_w("abcd", seed=0)
    assert apart_w.sum() == pytest.approx(together_w.sum())
    assert apart_w.max() < 0.5 * together_w.max()
    assert hot_water_w("dbca") == pytest.approx(apart_w)
