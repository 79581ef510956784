import math

import numpy as np
import pytest

import hpsim
from hpsim import declare
from hpsim.catalogue.brine import Brine
from hpsim.design.collector.answer import answer
from hpsim.design.collector.case import CollectorCase
from hpsim.engine.ports import HEAT_PUMP, BrineDrive


class Chiller(hpsim.Component):
    """Sends the standard flow of brine at one temperature, for a share of the time."""

    brine = BrineDrive()
    fluid: Brine = declare.parameter("r65-glycol", "The brine")
    brine_c: float = declare.parameter(-5.0, "Its temperature")
    share: float = declare.parameter(1.0, "Share of the time")
    flow_kg_per_s: float = declare.parameter(0.75 * 1.041, "Flow")
    heat_w: float = declare.outflow("Heat taken")

    def evaluate(self, dt):
        brine = self.brine
        brine.outlet_c, brine.flow_kg_per_s, brine.mode = self.brine_c, self.flow_kg_per_s, HEAT_PUMP
        brine.share = min(self.share, brine.available_share)
        self.heat_w = brine.share * self.flow_kg_per_s * 3760 * (brine.inlet_c - self.brine_c)


def held(water, chiller=None, **collector):
    water = {"constant_c": water} if isinstance(water, int | float) else water
    scenario = {
        "format": 1,
        "weather": {"climate": "stockholm"},
        "simulation": {"start": "01-01", "step": "1h", "warmup_years": 0},
        "plant": {"connections": ["chiller.brine -> hose.brine -> chiller.brine", "lake.water -> hose.water"]},
        "components": {
            "chiller": {"type": Chiller, **(chiller or {})},
            "lake": {"type": "water_temperature", **water},
            "hose": {"type": "lake_collector", **collector},
        },
    }
    return hpsim.run(hpsim.load(scenario))


def warnings(result):
    return " ".join(result.summary["warnings"])


@pytest.mark.parametrize(
    ("water_c", "brine_c", "lie"),
    [
        (0.5, -5, {}),
        (0.5, -2, {}),  # iced for a part of its length
        (2.0, -10, {}),
        (0.2, -6, {"current_m_per_s": 0.2}),
        (6.0, -8, {"placement": "sunk"}),
        (5.0, 0, {}),
        (20.0, 10, {"placement": "free"}),
        (0.5, 12, {}),  # it cools the brine
    ],
)
def test_held_steady_it_converges_on_the_design(water_c, brine_c, lie):
    end = held(water_c, {"brine_c": brine_c}, **lie).series.iloc[-1]
    design = answer(CollectorCase(length_m=400, water_c=water_c, brine_c=brine_c, **lie)).state
    assert end["hose.heat_w"] == pytest.approx(design.heat_w, rel=0.01)
    assert end["hose.water_heat_w"] == pytest.approx(design.heat_w, rel=0.01)
    assert end["hose.ice_diameter_m"] == pytest.approx(design.max_ice_diameter_m, rel=0.01)


def test_sections_in_warmer_water_give_the_printed_table():
    sections = [{"length_m": 100}, {"length_m": 200, "warmer_k": 0.5}, {"length_m": 100}]
    end = held(0.5, {"brine_c": -7}, sections=sections).series.iloc[-1]
    assert end["hose.heat_w"] == pytest.approx(11414, rel=0.01)  # table 3.7
    assert end["hose.ice_diameter_m"] == pytest.approx(0.233, rel=0.01)


def test_at_0_c_the_ice_follows_the_closed_form_and_gives_all_the_heat():
    result = held(0.0)
    series = result.series

    def grown(diameter_m):
        return diameter_m**2 * (4.6046 - 0.5 + np.log(diameter_m))

    seconds = 3600.0 * np.arange(1, len(series) + 1)
    diameters_m = np.geomspace(0.04, 3, 2000)
    expected = np.interp(grown(0.04) + 2 * 2.933e-8 * 5 * seconds, grown(diameters_m), diameters_m)
    assert series["hose.ice_diameter_m"].to_numpy() == pytest.approx(expected, rel=0.02)
    assert series["hose.heat_w"].sum() * 3600 == pytest.approx(series["hose.ice_kg"].iloc[-1] * 333e3)
    assert series["hose.water_heat_w"].abs().max() == 0
    assert "over 0.6 m" in warnings(result)


def test_running_part_of_the_time_grows_the_ice_that_the_mean_heat_sustains():
    end = held(0.5, {"share": 0.5}, hose_length_m=1).series.iloc[-1]
    ice_m = end["hose.ice_diameter_m"]
    assert 0.5 * 14.07 * 5 / (4.6046 + math.log(ice_m)) == pytest.approx(14.07 * ice_m**0.75 / 0.1507, rel=0.005)


def test_the_ice_melts_in_spring_and_its_latent_heat_comes_back():
    result = held({"monthly_c": [0.2] * 2 + [12] * 10}, ballast_kg_per_m=3)
    series, own = result.series, result.summary["components"]["hose"]
    assert own["max_ice_date"] == own["max_lift_date"] == "28 February"
    assert 59 < own["ice_days"] < 62
    assert own["max_lift_kg_per_m"] == pytest.approx(
        83 * math.pi / 4 * (own["max_ice_diameter_m"] ** 2 - 0.04**2), 1e-3
    )
    assert series["hose.water_heat_w"].sum() == pytest.approx(series["hose.heat_w"].sum())
    assert "exceeds the ballast" in warnings(result)


def test_the_ice_limit_turns_the_heat_pump_down_and_the_boiler_takes_over():
    limited, free = (
        hpsim.run(hpsim.load("vattern-collector", {"components.collector.ice_limit_m": limit_m})).summary
        for limit_m in (0.3, None)
    )
    assert limited["components"]["collector"]["max_ice_diameter_m"] == pytest.approx(0.3, rel=1e-3)
    assert free["components"]["collector"]["max_ice_diameter_m"] > 0.4
    assert limited["fuel_kwh"] > 1.1 * free["fuel_kwh"]
    assert limited["unmet_heat_kwh"] == pytest.approx(0, abs=1e-3)
    assert max(limited["energy_balance_error"], free["energy_balance_error"]) < 1e-8
    assert ["turned down" in each for each in limited["warnings"]] == [True]
    assert "exceeds the ballast" in " ".join(free["warnings"])


def test_frozen_brine_laminar_flow_and_hot_water_are_named():
    said = warnings(held(30, {"brine_c": -15, "flow_kg_per_s": 0.1}))
    assert all(words in said for words in ("freezing point", "laminar", "outside the 0 to 25"))


def test_the_villa_takes_its_heat_from_the_lake():
    year = hpsim.run(hpsim.load("lake-villa")).summary
    parts = year["components"]
    assert parts["lake"]["heat_kwh"] == pytest.approx(year["source_heat_kwh"])
    assert 0.055 < parts["collector"]["max_ice_diameter_m"] < 0.08  # a thin sleeve on a hose of 0.04 m
    assert year["energy_balance_error"] < 1e-8
    assert year["warnings"] == []


@pytest.mark.parametrize(
    ("scenario", "setting", "words"),
    [
        ("lake-villa", "collector.depth_m=12", "deeper than the lake"),
        ("lake-villa", "collector.ice_limit_m=0.03", "is a diameter"),
        ("lake-villa", "heat_pump.min_brine_c=-20", "where the brine freezes"),
        ("vattern-collector", "collector.hose_length_m=300", "340 m of the sections"),
        ("vattern-collector", "bay.constant_c=2", "no place beside monthly_c"),
        ("vattern-collector", "bay.monthly_c=[1,-1,1,1,1,1,1,1,1,1,1,1]", "monthly_c[2] must be at least 0"),
    ],
)
def test_a_plant_that_cannot_be_is_refused_with_the_cause(cli, scenario, setting, words):
    outcome = cli("run", scenario, "--set", f"components.{setting}")
    assert outcome.status == 2
    assert words in outcome.err
