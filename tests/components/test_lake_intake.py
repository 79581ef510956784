import pytest

import hpsim

INTAKE = {
    "components.collector": {"type": "lake_intake"},
    "components.heat_pump.fluid": "water",
    "components.heat_pump.min_brine_c": 2,
}
ALL_YEAR = {"components.pool.season": ["01-01", "12-31"], "components.pool.monthly_kwh": [1e5] * 12}


def run(changes):
    return hpsim.run(hpsim.load("karlstad-pool", INTAKE | changes))


def test_in_summer_an_intake_gives_more_heat_for_the_electricity_than_hoses():
    intake, hoses = run({}).summary, hpsim.run("karlstad-pool").summary
    assert intake["seasonal_performance_factor"] > hoses["seasonal_performance_factor"]
    assert intake["components"]["lake"]["heat_kwh"] == pytest.approx(intake["source_heat_kwh"])
    assert intake["energy_balance_error"] < 1e-6


def test_it_closes_in_winter_and_never_returns_water_below_the_limit():
    result = run(ALL_YEAR)
    assert result.series["collector.heat_w"].loc["2001-02"].max() == 0
    assert result.summary["components"]["collector"]["lowest_return_c"] == pytest.approx(2)
    assert result.summary["unmet_heat_kwh"] == 0
    assert any("intake closes" in warning for warning in result.summary["warnings"])


def test_water_that_returns_near_freezing_gets_a_warning():
    warnings = run(ALL_YEAR | {"components.heat_pump.min_brine_c": 0.5}).summary["warnings"]
    assert any("may freeze" in warning for warning in warnings)


def test_a_lift_costs_its_potential_energy():
    low, high = (run({"components.collector.lift_m": lift_m}).summary["components"] for lift_m in (0, 10))
    lifted_kwh = low["collector"]["water_m3"] * 1000 * 9.81 * 10 / 3.6e6
    assert high["heat_pump"]["pump_kwh"] - low["heat_pump"]["pump_kwh"] == pytest.approx(lifted_kwh / 0.6, rel=0.002)


def test_brine_in_an_intake_is_refused():
    with pytest.raises(hpsim.InputError, match="fluid = 'water'"):
        run({"components.heat_pump.fluid": "ethanol-28"})
