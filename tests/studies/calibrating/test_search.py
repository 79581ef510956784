"""Fits that a plain descent gets wrong: flat regions, several valleys, and powers with the other sign."""

import numpy as np
import pytest

import hpsim
from benchmarks.seeded_fits import RESPONSE_TEST, seeded_fit
from hpsim.studies.calibrating.doubts import intervals_and_doubts
from hpsim.studies.calibrating.fitting import Search
from hpsim.studies.calibrating.unknowns import Unknown

TIME = np.linspace(0.1, 1, 40)
CONDUCTIVITY, RESISTANCE = RESPONSE_TEST.settings


def fitted(model, truth, start, whole=False):
    """Return the values, their intervals and the warnings. Each setting runs from 0 to 10."""
    unknowns = [Unknown(key, 0, 10, whole) for key in "ab"[: len(truth)]]
    measured, hours = model(*truth), np.arange(len(TIME))
    fit = Search(unknowns, lambda values: model(*values) - measured, 0 * hours, measured).fit(np.array(start) / 10)
    intervals, doubts = intervals_and_doubts(unknowns, fit, hours)
    return [each.setting(at) for each, at in zip(unknowns, fit.places, strict=True)], intervals, " ".join(doubts)


@pytest.mark.parametrize("seed", range(3))
def test_planted_values_are_found_from_a_random_start(seed, tmp_path):
    outcome = seeded_fit(seed, tmp_path)
    assert outcome.is_found and not outcome.is_worse


def test_it_leaves_a_flat_region_that_holds_all_of_its_starts():
    values, _, doubts = fitted(lambda a, b: a * TIME + max(b, 9.7) * TIME**2, (3, 9.9), (5, 1))
    assert (values, doubts) == (pytest.approx([3, 9.9], rel=1e-4), "")


def test_it_finds_the_lower_of_two_valleys():
    def model(a):
        return TIME * min(0.3 + 0.1 * abs(a - 2), 0.8 * abs(a - 8.3)) + 1

    assert fitted(model, (8.3,), (2,))[0] == pytest.approx([8.3], abs=0.02)


@pytest.mark.parametrize("whole", [False, True])
def test_a_start_that_nothing_beats_is_kept(whole):
    def model(a, b):
        return TIME * (0 if (round(a, 6), round(b, 6)) == (3, 7) else 1 + max(a, 5))

    assert fitted(model, (3, 7), (3, 7), whole)[0] == pytest.approx([3, 7])


def test_a_setting_is_idle_only_if_it_is_so_everywhere():
    values, _, doubts = fitted(lambda a, b: a * TIME, (3, 0), (5, 4))
    assert values == pytest.approx([3, 4]) and "b has no effect" in doubts

    _, intervals, doubts = fitted(lambda a, b: a * TIME + max(b, 6) * TIME**2, (3, 2), (5, 4))
    assert intervals["b"] == pytest.approx([0, 6], abs=0.2)
    assert "b fits equally well" in doubts and "no effect" not in doubts

    _, _, doubts = fitted(lambda a, b: a * TIME + max(a - 5, 0) * b * TIME**2, (3, 2), (5, 4))
    assert "b fits equally well from 0 to 10" in doubts


@pytest.fixture(scope="module")
def response_test(tmp_path_factory):
    """A scenario, and its own log, with the power as a heater's meter shows it."""
    scenario = hpsim.load(RESPONSE_TEST.tables, {CONDUCTIVITY: 2.3, RESISTANCE: 0.12})
    true, log = hpsim.run(scenario).series, tmp_path_factory.mktemp("test") / "log.csv"
    true.assign(mean_c=true["rig.mean_c"], power_w=-true["rig.heat_w"])[["mean_c", "power_w"]].to_csv(log)
    return scenario, log


def warnings_of(scenario, log, match, vary=None):
    return " ".join(hpsim.calibrate(scenario, log, match, vary or {}).summary["warnings"])


def test_a_matched_power_with_the_other_sign_is_named(response_test):
    assert "match rig.heat_w=-power_w" in warnings_of(*response_test, {"rig.heat_w": "power_w"})
    assert "sign" not in warnings_of(*response_test, {"rig.heat_w": "-power_w", "rig.mean_c": "mean_c"})


def test_a_driving_power_with_the_other_sign_is_named(response_test):
    _, log = response_test

    def warnings(**power):
        rig = {"type": "brine_supply", "flow_kg_per_s": 0.5, **power}
        tables = RESPONSE_TEST.tables | {"components": RESPONSE_TEST.tables["components"] | {"rig": rig}}
        return warnings_of(tables, log, {"rig.mean_c": "mean_c"})

    assert "the power of rig may have the wrong sign. constant_kw" in warnings(constant_kw=7)
    assert "wrong sign. In measured.columns" in warnings(measured={"file": log, "columns": {"extracted": "power_w"}})
    assert "sign" not in warnings(measured={"file": log, "columns": {"injected": "power_w"}})


def test_bounds_that_shut_out_a_better_start_are_named(response_test):
    assert "fits better as you gave it" in warnings_of(*response_test, {"rig.mean_c": "mean_c"}, {CONDUCTIVITY: (3, 5)})


def test_a_real_response_test_is_fitted_although_low_resistances_have_no_effect(real_data):
    hole = {"radius_m": 0.0665, "resistance_m_k_per_w": 0.1, "soil.conductivity_w_per_m_k": 3.0}
    changes = {
        f"components.hole.{key}": value for key, value in (hole | {"soil.heat_capacity_j_per_m3_k": 2.3e6}).items()
    }
    scenario = hpsim.load(RESPONSE_TEST.tables, changes | {"components.rig.constant_kw": -7.19})
    log, bounds = real_data / "measured/b_response_test_linz.csv", {CONDUCTIVITY: (1, 5), RESISTANCE: (0.02, 0.3)}
    fit = hpsim.calibrate(scenario, log, {"rig.mean_c": "fluid_mean_c"}, bounds, leave_out=0).summary
    assert fit["settings"][CONDUCTIVITY] == pytest.approx(2.21, rel=0.1)  # the trade's line-source value
    assert fit["errors"]["rig.mean_c"]["after"]["rmse"] < 0.05
    assert fit["warnings"] == []
