import numpy as np
import pytest

import hpsim
from hpsim import declare

HOURLY = {"simulation.warmup_years": 0, "simulation.step": "1h"}
HEAT = "heat_pump.heat -> homes.heat"
THROUGH = "heat_pump.brine -> valve.brine -> mine.brine -> mixer.brine -> store.brine -> heat_pump.brine"
BYPASS = "valve.brine -> mixer.brine"


class Ramp(hpsim.Component):
    """Climbs a kelvin an hour from 0 to 12 °C, and falls back, each day."""

    level_c = declare.series("Temperature")

    def setup(self, site):
        site.feed("level_c", 12 - abs(site.times.hour - 12))


class Heater(hpsim.Component):
    brine = declare.BrinePort()
    heat_w = declare.inflow("Heat")

    def evaluate(self, dt):
        brine = self.brine
        brine.outlet_c = brine.inlet_c + 0.1
        self.heat_w = 0.1 * brine.share * brine.flow_kg_per_s * brine.fluid.heat_capacity_j_per_kg_k


def controlled(sensor="hot_c", **settings):
    return hpsim.run(
        {
            "weather": {"climate": "stockholm"},
            "simulation": {"step": "1h"},
            "plant": {"connections": [f"ramp.level_c -> control.{sensor}"]},
            "components": {"control": {"type": "controller", **settings}, "ramp": {"type": Ramp}},
        }
    )


def hours_on(result):
    return np.flatnonzero(result.series["control.on"].iloc[:24]).tolist()


def with_valve(connections, **changes):
    parts = {"components.valve.type": "valve", "components.mixer.type": "mixer", "components.mine.type": Heater}
    plant = {"simulation.warmup_years": 0, "plant.connections": [*connections, HEAT]}
    return hpsim.run(hpsim.load("r107-standard", parts | plant | changes))


def test_a_controller_switches_on_and_off_at_different_differences_in_the_same_hour():
    result = controlled(cold_c=1, on_k=7.5, off_k=2.5)
    assert hours_on(result) == list(range(9, 21))  # from 9 °C on the way up to 4 °C on the way down
    assert result.summary["components"]["control"] == {"on_hours": 12 * 365, "start_count": 365}
    assert (result.series["control.on"] + result.series["control.off"] == 1).all()


def test_a_controller_holds_off_at_its_limit_until_a_kelvin_below_it():
    assert hours_on(controlled("cold_c", hot_c=50, max_cold_c=9.5)) == [*range(10), *range(16, 24)]


def test_a_controller_is_off_outside_its_season_and_when_disabled():
    on = controlled(cold_c=-20, season=["12-01", "01-31"]).series["control.on"]
    assert on.tolist() == on.index.month.isin([12, 1]).tolist()
    assert not hours_on(controlled(cold_c=-20, enabled=0))


def test_a_controller_that_could_not_rest_is_refused():
    with pytest.raises(hpsim.InputError, match=r"components\.control\.off_k is 2, but must be at most on_k, 1"):
        controlled(cold_c=0, on_k=1)


@pytest.mark.parametrize("connections", [[THROUGH, BYPASS], [BYPASS, THROUGH]])
def test_a_valve_leads_its_share_through_in_whichever_order_it_is_connected(connections):
    shut, quarter, full = (
        with_valve(connections, **{"components.valve.open": share}).series["mine.heat_w"].sum()
        for share in (0, 0.25, 1)
    )
    assert shut == 0
    assert quarter == pytest.approx(full / 4, rel=1e-3)


def test_a_valve_without_a_bypass_is_refused():
    with pytest.raises(hpsim.InputError, match=r"components\.valve\.brine must lead to two branches, not 1"):
        with_valve([THROUGH])


def test_a_valve_that_is_fed_a_temperature_stops_the_run():
    with pytest.raises(hpsim.SimulationError, match=r"valve \(valve\) failed on 1 November, 00:00: .*from 0 to 1"):
        with_valve([THROUGH, BYPASS, "store.water_temperature_c -> valve.open"])


def test_circulating_brine_carries_heat_to_the_store_all_the_time_and_costs_pump_work():
    no_summer_load = {"components.homes.hot_water_kwh": 0}
    rests, circulates = (
        with_valve([THROUGH, BYPASS], **no_summer_load, **{"components.heat_pump.circulate": on}) for on in (0, 1)
    )
    assert (rests.series["store.heat_w"][rests.series.index.month == 7] == 0).all()
    july = circulates.series[circulates.series.index.month == 7]
    assert len(july) == 31
    assert (july["heat_pump.circulating_share"] == 1).all()
    assert july["store.heat_w"].to_numpy() == pytest.approx(-july["mine.heat_w"].to_numpy())
    before, after = (each.summary["components"]["heat_pump"] for each in (rests, circulates))
    pumping_hours = after["running_hours"] + after["circulating_hours"]
    assert after["pump_kwh"] / pumping_hours == pytest.approx(before["pump_kwh"] / before["running_hours"])
    assert circulates.summary["energy_balance_error"] < 1e-6


def test_circulating_through_the_store_alone_leaves_the_heat_pumps_working_point_as_it_was():
    small = {"simulation.warmup_years": 0, "components.store.modules": 1, "components.homes.dwellings": 8}
    small |= {"components.heat_pump.heat_kw": 40, "components.store.emptying_s": 0}
    # Brine that circulates is warmer on the whole, and its properties would follow that.
    small |= {"components.heat_pump.fluid": {"extends": "ethylene-glycol-40", "temperature_c": -4}}
    rests, circulates = (
        hpsim.run(hpsim.load("ice-store-evp", small | {"components.heat_pump.circulate": on})).series for on in (0, 1)
    )
    assert circulates["heat_pump.circulating_share"].mean() > 0.5
    for name in ("heat_pump.brine_in_c", "heat_pump.electricity_w", "store.heat_w"):
        assert circulates[name].to_numpy() == pytest.approx(rests[name].to_numpy(), rel=1e-4, abs=1e-4)


def test_a_boiler_gives_nothing_at_all_while_the_heat_pump_copes():
    result = hpsim.run(hpsim.load("ice-store-evp", HOURLY))
    boiler_w = result.series["boiler.heat_w"]
    assert boiler_w[boiler_w > 0].min() > 1e-3
