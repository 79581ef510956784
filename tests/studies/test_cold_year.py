import pytest
import tomli_w

import hpsim

POWER = "components.boiler.heat_kw"


@pytest.fixture
def boiler():
    return {
        "weather": {"place": "Umeå"},
        "plant": {"connections": ["boiler.heat -> house.heat"]},
        "components": {
            "boiler": {"type": "boiler", "fuel": "oil", "heat_kw": 10},
            "house": {"type": "house_load", "heating_kwh": 20000},
        },
        "economics": {"oil": {"price_per_kwh": 1.5}},
        "sizing": {"vary": {POWER: list(range(6, 16))}, "find": "smallest"},
    }


def test_a_yearly_heat_belongs_to_the_normal_year_and_grows_in_a_cold_one(boiler):
    normal, cold = (hpsim.run(hpsim.load(boiler, {"weather.cold_year": each})).summary for each in (None, 30))
    assert 1.05 < cold["heat_demand_kwh"] / normal["heat_demand_kwh"] < 1.15


def test_the_size_is_the_smallest_that_holds_in_the_cold_year_and_its_cost_the_normal_years(boiler):
    study = hpsim.size(boiler, cold_year=30, workers=1)
    found = study.summary["settings"][POWER]
    assert found > hpsim.size(boiler, workers=1).summary["settings"][POWER]
    cold = hpsim.sweep(hpsim.load(boiler, {"weather.cold_year": 30}), {POWER: [found - 1, found]}, workers=1)
    assert cold["unmet_heat_kwh"][0] == study.summary["beyond"]["limits"][1]["value"] > 0 == cold["unmet_heat_kwh"][1]
    assert study.summary["summary"]["annual_cost"] == hpsim.run(study.scenario).summary["annual_cost"]
    assert study.summary["summary"]["annual_cost"] < cold["annual_cost"][1]


def test_a_limit_on_a_cost_is_held_in_the_normal_year(boiler):
    cost = hpsim.run(hpsim.load(boiler, {POWER: 15})).summary["annual_cost"]
    study = hpsim.size(boiler, limits=["demand_met", f"annual_cost <= {cost + 1}"], cold_year=30, workers=1)
    assert study.summary["limits"][1]["value"] == pytest.approx(cost)


def test_the_commands_take_the_cold_year_and_say_so(boiler, cli, tmp_path):
    (tmp_path / "oil.toml").write_text(tomli_w.dumps(boiler), encoding="utf-8")
    options = "oil.toml", "--cold-year", 30, "--workers", 1
    sized = cli("size", *options, "--json").json
    (compared,) = cli("compare", *options, "--size", "--json").json
    assert compared["sizing"]["settings"] == sized["settings"]
    assert any("one in 30" in note for note in compared["notes"])
    assert "one in 30" in " ".join(cli("size", *options).out.split())
    assert "belongs to --size" in cli("compare", *options).err
