"""Heat and cold that branch and join."""

import re

import numpy as np
import pytest

import hpsim
from hpsim import declare

HOURS = [744, 672, 744, 720, 744, 720, 744, 744, 720, 744, 720, 744]
HOUSE = {"type": "house_load", "heating_kwh": 16200, "hot_water_kwh": 2500}
AIR = {"type": "air_heat_pump", "heat_kw": 8}
HEATER = {"type": "boiler", "fuel": "electricity"}
CYLINDER = {"type": "buffer_tank", "volume_m3": 0.3, "serves": "hot_water"}


def steady(kw, kind="load_profile", **settings):
    return {"type": kind, "monthly_kwh": [kw * hours for hours in HOURS], **settings}


def tables(*connections, **components):
    return {
        "weather": {"climate": "gothenburg"},
        "simulation": {"step": "1h"},
        "plant": {"connections": list(connections)},
        "components": components,
    }


def run(*connections, **components):
    result = hpsim.run(tables(*connections, **components))
    assert result.summary["energy_balance_error"] < 1e-9
    return result


def parts(*connections, **components):
    return run(*connections, **components).summary["components"]


class Stove(hpsim.Component):
    """A user's producer, which knows only the totals."""

    heat = declare.HeatPort()
    power_w: float = declare.parameter(2000.0, "Power")
    heat_w: float = declare.inflow("Heat")
    heat_kwh = declare.figure("Heat", lambda trace: trace.kwh("heat_w"))

    def evaluate(self, dt):
        self.heat_w = min(self.power_w, self.heat.demand_w - self.heat.received_w)
        self.heat.delivered_w = self.heat.received_w + self.heat_w


class Dryer(hpsim.Component):
    """A user's load."""

    heat = declare.HeatLoad()
    heat_w: float = declare.outflow("Heat", account="heat_delivered")
    heat_kwh = declare.figure("Heat", lambda trace: trace.kwh("heat_w"))

    def evaluate(self, dt):
        self.heat.demand_w, self.heat.supply_c, self.heat.return_c = 3000.0, 45.0, 35.0

    def advance(self, dt):
        self.heat_w = self.heat.received_w


def test_a_diverter_sends_hot_water_through_the_cylinder_and_heating_past_it():
    year = hpsim.run("villa-cylinder").summary
    pump, cylinder = year["components"]["heat_pump"], year["components"]["cylinder"]
    assert pump["hot_water_kwh"] == pytest.approx(cylinder["charge_kwh"])
    assert cylinder["heat_kwh"] == pytest.approx(2500, rel=0.01)
    assert pump["heating_kwh"] == pytest.approx(16200, rel=0.01)
    assert 2.7 < year["seasonal_performance_factor"] < 3.3
    assert year["warnings"] == []


def test_takers_of_one_rank_share_a_shortfall_in_proportion_after_the_hot_water():
    found = parts(
        *(f"boiler.heat -> {name}.heat" for name in ("small", "large", "taps")),
        boiler=HEATER | {"heat_kw": 8},
        small=steady(3),
        large=steady(9),
        taps=steady(2, serves="hot_water"),
    )
    assert [found[name]["unmet_kwh"] / 8760 for name in ("small", "large", "taps")] == pytest.approx([1.5, 4.5, 0])


def test_a_producer_works_at_the_highest_supply_and_gets_the_mixed_return():
    pump = {"type": "air_heat_pump", "heat_kw": 30, "max_supply_c": 45}
    lines = "pump.heat -> heater.heat -> floor.heat", "heater.heat -> radiators.heat"
    floor, radiators = steady(4, supply_c=35, return_c=30), steady(6, supply_c=60, return_c=50)
    found = parts(*lines, pump=pump, heater=HEATER, floor=floor, radiators=radiators)
    flow_kw_per_k = 4 / (60 - 30) + 6 / (60 - 50)
    mixed_c = 60 - 10 / flow_kw_per_k
    assert mixed_c > 45  # so the heat pump can add nothing
    assert found["pump"]["heat_kwh"] == 0
    found = parts(*lines, pump=pump | {"max_supply_c": 55}, heater=HEATER, floor=floor, radiators=radiators)
    assert found["pump"]["heat_kwh"] / 8760 == pytest.approx(flow_kw_per_k * (55 - mixed_c))


def test_heat_goes_to_the_taker_that_the_producer_is_hot_enough_for():
    found = parts(
        "pump.heat -> floor.heat",
        "pump.heat -> heater.heat -> radiators.heat",
        pump={"type": "air_heat_pump", "heat_kw": 30, "max_supply_c": 45},
        heater=HEATER,
        floor=steady(4, supply_c=35, return_c=30),
        radiators=steady(6, supply_c=60, return_c=50),
    )
    assert (found["pump"]["heat_kwh"], found["heater"]["heat_kwh"]) == pytest.approx((4 * 8760, 6 * 8760))


@pytest.mark.parametrize("names", [("first", "second"), ("second", "first")])
def test_lines_that_join_are_asked_in_the_order_written(names):
    boiler = HEATER | {"heat_kw": 7}
    found = parts(*(f"{name}.heat -> load.heat" for name in names), first=boiler, second=boiler, load=steady(10))
    assert [found[name]["heat_kwh"] / 8760 for name in names] == pytest.approx([7, 3])


def test_a_load_in_two_halves_is_the_same_load():
    whole = run("pump.heat -> heater.heat -> house.heat", pump=AIR | {"heat_kw": 4}, heater=HEATER, house=HOUSE)
    half = HOUSE | {"heating_kwh": 8100, "hot_water_kwh": 1250}
    lines = (f"pump.heat -> heater.heat -> {name}.heat" for name in "ab")
    halves = run(*lines, pump=AIR | {"heat_kw": 4}, heater=HEATER, a=half, b=half)
    for column in ("pump.heat_w", "pump.electricity_w", "heater.heat_w"):
        assert halves.series[column].to_numpy() == pytest.approx(whole.series[column].to_numpy(), abs=1e-6)


def test_one_chiller_cools_rooms_and_a_server_hall():
    found = parts(
        "chiller.cold -> rooms.cold",
        "chiller.cold -> hall.cold",
        chiller={"type": "chiller", "cooling_kw": 6},
        rooms=steady(6, "cooling_load"),
        hall=steady(2, "cooling_load", supply_c=7),
    )
    assert [found[name]["unmet_cooling_kwh"] / 8760 for name in ("rooms", "hall")] == pytest.approx([1.5, 0.5])


def test_a_heat_pump_may_only_cool():
    year = run(
        "pump.brine -> holes.brine -> pump.brine",
        "pump.cold -> rooms.cold",
        pump={"type": "heat_pump", "machine": "brine-inverter-median", "heat_kw": 30},
        holes={"type": "borehole_field", "columns": 4},
        rooms={"type": "cooling_load", "monthly_kwh": [0, 0, 0, 0, 2000, 4000, 6000, 5000, 1000, 0, 0, 0]},
    ).summary
    assert year["cooling_delivered_kwh"] == pytest.approx(18_000)
    assert year["cooling_electricity_kwh"] == pytest.approx(year["electricity_kwh"])
    assert year["seasonal_performance_factor"] is None


def test_a_users_producer_and_load_work_in_branches():
    found = parts(
        "stove.heat -> dryer.heat",
        "stove.heat -> load.heat",
        "boiler.heat -> load.heat",
        "spare.heat -> dryer.heat",
        stove={"type": Stove},
        spare={"type": Stove, "power_w": 1000},
        dryer={"type": Dryer},
        boiler=HEATER,
        load=steady(1, serves="hot_water"),
    )
    kw = {name: found[name]["heat_kwh"] / 8760 for name in ("stove", "spare", "dryer", "boiler")}
    assert kw == pytest.approx({"stove": 2, "spare": 1, "dryer": 2.5, "boiler": 0.5})


@pytest.mark.parametrize(
    "lines",
    [
        ("pump.heat -> tank.charge", "tank.heat -> heater.heat -> homes.heat"),
        ("pump.heat -> heater.heat -> tank.charge", "tank.heat -> homes.heat"),
        ("pump.heat -> heater.heat -> homes.heat", "pump.heat -> tank.charge", "tank.heat -> heater.heat"),
    ],
)
def test_a_tank_does_not_raise_the_backups_peak(lines):
    homes = HOUSE | {"dwellings": 80, "hot_water_kwh": 5500, "hot_water_c": 60, "design_supply_c": 70}
    plant = {"pump": AIR | {"heat_kw": 450, "max_supply_c": 75}, "heater": HEATER, "homes": homes}
    without = parts("pump.heat -> heater.heat -> homes.heat", **plant)
    found = parts(*lines, tank={"type": "buffer_tank", "volume_m3": 100}, **plant)
    assert without["heater"]["peak_heat_kw"] > 50
    assert found["heater"]["peak_heat_kw"] < without["heater"]["peak_heat_kw"] + 0.05 * found["homes"]["peak_demand_kw"]


def test_a_reserve_buffer_gives_heat_only_while_the_heat_pump_is_blocked():
    series = run(
        "pump.heat -> load.heat",
        "pump.heat -> tank.charge",
        "tank.heat -> load.heat",
        pump=AIR | {"blocked": [{"from_hour": 17, "to_hour": 19}]},
        tank={"type": "buffer_tank", "volume_m3": 2},
        load=steady(2),
    ).series[48:]
    assert series["tank.heat_w"].to_numpy() == pytest.approx(2000 * series.index.hour.isin([17, 18]))


@pytest.mark.parametrize("producer", [AIR, HEATER, {"type": "district_heating"}], ids=lambda table: table["type"])
def test_a_producer_stands_still_in_its_blocked_hours(producer):
    blocked = [{"from_hour": 22, "to_hour": 6, "days": "weekdays", "months": [1, 2]}]
    series = run(
        "it.heat -> backup.heat -> load.heat", it=producer | {"blocked": blocked}, backup=HEATER, load=steady(1)
    ).series
    times = series.index
    stopped = ((times.hour >= 22) | (times.hour < 6)) & (times.day_of_week < 5) & (times.month <= 2)
    assert series["it.heat_w"].to_numpy() == pytest.approx(np.where(stopped, 0, 1000))


@pytest.mark.parametrize(
    ("producer", "port", "load"),
    [(AIR, "heat", steady(1)), (HEATER, "heat", steady(1)), ({"type": "chiller"}, "cold", steady(1, "cooling_load"))],
)
def test_a_controller_stops_a_producer(producer, port, load):
    summer = {"type": "controller", "hot_c": 10, "cold_c": 0, "season": ["06-01", "08-31"]}
    series = run(f"it.{port} -> load.{port}", "summer.on -> it.enabled", it=producer, load=load, summer=summer).series
    given_w = series["it.heat_w" if port == "heat" else "it.cooling_w"]
    assert given_w.to_numpy() == pytest.approx(1000 * series.index.month.isin([6, 7, 8]))


def test_a_main_loses_heat_on_its_mean_temperature_and_needs_a_warmer_supply_and_pumping():
    main = {"type": "heat_main", "length_m": 200, "loss_w_per_m_k": 0.4, "ground_c": 8}
    plant = {"pump": AIR | {"heat_kw": 200}, "load": steady(40, supply_c=50, return_c=40)}
    found = parts("pump.heat -> main.heat -> load.heat", main=main, **plant)
    loss_w, rate_w_per_k = 200 * 0.4 * (45 - 8), 40e3 / 10
    assert found["main"]["loss_kwh"] == pytest.approx(8.76 * loss_w)
    assert found["load"]["unmet_kwh"] == 0
    assert found["pump"]["heat_kwh"] == pytest.approx(8.76 * (40e3 + loss_w))
    exact_supply_c = 8 + (50 - 8) * np.exp(200 * 0.2 / rate_w_per_k)
    assert found["main"]["highest_supply_c"] == pytest.approx(exact_supply_c, abs=0.01)
    assert found["main"]["pump_kwh"] == pytest.approx(8.76 * 90e3 * rate_w_per_k / 4.19e6 / 0.6, rel=0.01)
    lossless = parts("pump.heat -> main.heat -> load.heat", main=main | {"loss_w_per_m_k": 0}, **plant)
    assert lossless["pump"] == pytest.approx(parts("pump.heat -> load.heat", **plant)["pump"])


def test_a_main_is_shut_a_day_after_the_last_demand():
    load = {"type": "load_profile", "monthly_kwh": [9000] + [0] * 11}
    lines = "boiler.heat -> main.heat -> load.heat"
    series = run(lines, boiler=HEATER, main={"type": "heat_main", "length_m": 100}, load=load).series
    assert (series["main.loss_w"] > 0).sum() == 32 * 24


def test_the_line_in_a_warning_mends_a_heat_pump_that_has_no_way_to_the_radiators():
    lines = "pump.heat -> cylinder.charge", "cylinder.heat -> heater.heat -> house.heat"
    plant = {"pump": AIR, "heater": HEATER, "cylinder": CYLINDER, "house": HOUSE}
    (warning,) = run(*lines, **plant).summary["warnings"]
    assert warning.startswith("pump: It has no way to the space heating of house.")
    mended = run(*lines, re.search("'(.*)'", warning)[1], **plant).summary
    assert mended["warnings"] == []
    assert mended["seasonal_performance_factor"] > 2.7
    assert run(*lines, **plant | {"pump": AIR | {"serves": "hot_water"}}).summary["warnings"] == []


def test_the_line_in_a_warning_mends_a_heat_pump_behind_its_backup():
    plant = {"pump": AIR, "heater": HEATER, "load": steady(1)}
    (warning,) = run("heater.heat -> pump.heat -> load.heat", **plant).summary["warnings"]
    assert warning.startswith("pump: It never gives space heating, since heater is asked first")
    assert run(re.search("'(.*)'", warning)[1], **plant).summary["warnings"] == []


@pytest.mark.parametrize(
    ("lines", "extra", "words"),
    [
        (["pump.heat -> it.heat -> load.heat"], AIR, "pump is asked first and leaves it nothing"),
        (["pump.heat -> it.heat -> load.heat"], HEATER | {"serves": "hot_water"}, "no load after it wants"),
        (["it.heat -> pump.heat -> load.heat"], HEATER | {"enabled": 0}, "Check enabled, blocked"),
        (["pump.heat -> load.heat"], {"type": "controller", "hot_c": 1, "cold_c": 0}, "'it.on -> pump.enabled'"),
    ],
)
def test_a_part_that_never_works_gets_a_warning(lines, extra, words):
    (warning,) = run(*lines, pump=AIR, it=extra, load=steady(1)).summary["warnings"]
    assert warning.startswith("it: ")
    assert words in warning


def test_a_backup_that_is_never_needed_gets_no_warning():
    assert (
        run("pump.heat -> heater.heat -> load.heat", pump=AIR, heater=HEATER, load=steady(1)).summary["warnings"] == []
    )


def test_loads_in_series_are_told_the_line_that_works():
    plant = {"boiler": HEATER, "a": steady(1), "b": steady(1)}
    with pytest.raises(hpsim.InputError, match=r"Write 'boiler\.heat -> b\.heat' in place"):
        run("boiler.heat -> a.heat -> b.heat", **plant)
