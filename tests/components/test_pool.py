import pytest

import hpsim


def run(kind, step="1d", start="01-01", boiler=None, **load):
    return hpsim.run(
        {
            "weather": {"climate": "karlstad"},
            "simulation": {"start": start, "step": step},
            "plant": {"connections": ["boiler.heat -> load.heat"]},
            "components": {"boiler": {"type": "boiler", **(boiler or {})}, "load": {"type": kind, **load}},
        }
    )


def pool(**settings):
    result = run("pool", **{"area_m2": 1540} | settings)
    assert result.summary["energy_balance_error"] < 1e-9
    return result.summary["components"]["load"] | {"warnings": result.summary["warnings"], "series": result.series}


def test_karlstads_pools_need_about_the_heat_that_their_oil_gave():
    year = pool()
    assert year["demand_kwh"] == pytest.approx(1065e3, rel=0.15)
    assert year["unmet_kwh"] == 0 and year["warnings"] == []
    heated = year["series"].query("`load.delivered_w` > 0").index
    assert (f"{heated[0]:%m-%d}", f"{heated[-1]:%m-%d}") == ("05-15", "09-14")


@pytest.mark.parametrize("change", [{"step": "1h"}, {"start": "07-01"}])
def test_the_demand_depends_on_neither_step_nor_start(change):
    assert pool(**change)["demand_kwh"] == pytest.approx(pool()["demand_kwh"], rel=0.01)


def test_a_night_cover_halves_the_evaporation():
    covered, bare = pool(cover_hours=[20, 8]), pool()
    assert covered["evaporated_m3"] / bare["evaporated_m3"] == pytest.approx(0.5, abs=0.07)
    assert covered["demand_kwh"] < 0.6 * bare["demand_kwh"]


def test_make_up_water_costs_the_heat_that_warms_it():
    more, none = (pool(make_up_m3_per_day=m3, heating_kw=5000) for m3 in (50, 0))
    assert more["make_up_kwh"] - none["make_up_kwh"] == pytest.approx(50 * 123 * 4.19 / 3.6 * (24 - 10), rel=0.02)


def test_a_small_boiler_leaves_the_pool_cold_and_the_demand_as_it_was():
    short = pool(boiler={"heat_kw": 250})
    assert short["demand_kwh"] == pytest.approx(pool()["demand_kwh"], rel=0.02)
    assert short["unmet_kwh"] > 0.25 * short["demand_kwh"]
    assert "colder than wanted" in short["warnings"][0]


@pytest.mark.parametrize("start", ["01-01", "05-20"])
def test_a_profile_spreads_each_month_over_its_days_in_the_season(start):
    months = [0, 0, 0, 0, 17e3, 60e3, 0, 0, 0, 0, 0, 0]
    result = run("load_profile", start=start, monthly_kwh=months, season=["05-15", "06-30"])
    daily_kwh = result.series["load.demand_w"] * 24 / 1e3
    assert daily_kwh.round(6).value_counts().to_dict() == {0: 365 - 47, 1000: 17, 2000: 30}


def test_a_profile_follows_its_hours():
    result = run("load_profile", step="1h", monthly_kwh=[31] + [0] * 11, by_hour=[0] * 7 + [3, 1] + [0] * 15)
    assert result.series["load.demand_w"].iloc[6:10].tolist() == pytest.approx([0, 750, 250, 0])


@pytest.mark.parametrize(
    ("kind", "settings", "words"),
    [
        ("pool", {"area_m2": 50, "season": ["02-30", "09-14"]}, "must be a month and day"),
        ("pool", {"area_m2": 50, "cover_hours": [20, 30]}, "from 0 to 24"),
        ("pool", {"area_m2": 50, "supply_c": 20}, "above wanted_c"),
        ("load_profile", {}, "monthly_kwh is missing"),
        ("load_profile", {"monthly_kwh": [1] * 12, "season": ["11-01", "03-31"]}, "April, outside the season"),
    ],
)
def test_a_faulty_load_is_refused(kind, settings, words):
    with pytest.raises(hpsim.InputError, match=words):
        run(kind, **settings)
