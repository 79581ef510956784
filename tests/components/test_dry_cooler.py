import math

import numpy as np
import pytest
from scipy.optimize import brentq

import hpsim
from tests.components.rig import HEAT_CAPACITY, on_rig, warnings_of

RATED_FLOW = 3 * 2000 / HEAT_CAPACITY
AIR_W_PER_K = 2000 / 0.6


def cooler(**settings):
    return {"type": "dry_cooler", "capacity_kw_per_k": 2, **settings}


def by_ntu(conductance, one, other):
    """Return the effectiveness of a counterflow exchanger times its smaller rate, as the textbooks write it."""
    small, large = sorted([one, other])
    decay = math.exp(-conductance / small * (1 - small / large))
    return small * (1 - decay) / (1 - small / large * decay)


CONDUCTANCE = brentq(lambda each: by_ntu(each, AIR_W_PER_K, 6000) - 2000, 1, 1e5)


def test_at_its_rated_flow_it_rejects_its_rating():
    series = on_rig(cooler(), 45, RATED_FLOW).series
    assert series["part.heat_w"].to_numpy() == pytest.approx(2000 * (series["weather.air_temperature_c"] - 45))
    assert series["part.fan_w"].to_numpy() == pytest.approx(600)


@pytest.mark.parametrize("flow", [0.3, 0.8, 5.0])
def test_at_other_flows_it_follows_the_ntu_formula(flow):
    series = on_rig(cooler(approach_k=0, cool_to_c=-50), 45, flow).series
    expected = by_ntu(CONDUCTANCE, AIR_W_PER_K, flow * HEAT_CAPACITY) * (series["weather.air_temperature_c"] - 45)
    assert series["part.heat_w"].to_numpy() == pytest.approx(expected)


def test_the_fans_slow_down_to_hold_the_set_point():
    result = on_rig(cooler(cool_to_c=33, fan_kw=1), 35, RATED_FLOW)
    mild = result.series[result.series["weather.air_temperature_c"] < 25].iloc[::20]
    speed, share = mild["part.fan_speed"], mild["part.running_share"]
    transfer = np.array([by_ntu(CONDUCTANCE * each**0.6, AIR_W_PER_K * each, 6000) for each in speed])
    assert mild["part.heat_w"].to_numpy() == pytest.approx(-12_000)
    assert (share * transfer * (35 - mild["weather.air_temperature_c"])).to_numpy() == pytest.approx(12_000, rel=1e-4)
    assert mild["part.fan_w"].to_numpy() == pytest.approx(1000 * share * speed**3)
    assert share.min() < 1 and speed.max() > 0.4
    assert result.summary["electricity_kwh"] == pytest.approx(result.summary["components"]["part"]["fan_kwh"])


def test_it_warms_the_brine_only_with_mild_air_and_within_its_duty():
    series = on_rig(cooler(), 0, RATED_FLOW).series
    assert ((series["part.heat_w"] > 0) == (series["weather.air_temperature_c"] >= 5)).all()
    assert series["part.heat_w"].min() == 0
    for settings in ({"duty": "cooling"}, {"enabled": 0}, {"blocked": [{}]}):
        assert "fans never run" in warnings_of(on_rig(cooler(**settings), 0, RATED_FLOW))


def test_a_rated_flow_that_cannot_carry_the_rating_is_refused():
    with pytest.raises(hpsim.InputError, match=r"rated_flow_kg_per_s must be above 0\.5"):
        on_rig(cooler(rated_flow_kg_per_s=0.4), 30, 1.0)
