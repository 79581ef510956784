import math

import numpy as np
import pytest

import hpsim
from hpsim.catalogue.entry import entries

TUBES = {
    "kind": "tubes",
    "count": 10,
    "length_m": 30.0,
    "outer_diameter_m": 0.02,
    "inner_diameter_m": 0.016,
    "conductivity_w_per_m_k": 0.4,
    "pitch_m": [0.06, 0.08],
}
IN_A_ROOM = {"volume_m3": 2.0, "buried": False, "loss_w_per_k": 0.0, "start_c": 0.0, "exchanger": TUBES}
BRINE = {
    "extends": "ethylene-glycol-30",
    "heat_capacity_j_per_kg_k": 3600.0,
    "viscosity_pa_s": 0.005,
    "density_kg_per_m3": 1050.0,
}
ALL_FROZEN_KWH = 2000 * 333 / 3600


def on_a_rig(tank, days=4, **rig):
    period = {"period": f"2021-01-01..2021-01-{days:02}"} if days else {}
    return hpsim.load(
        {
            "weather": {"climate": "stockholm"},
            "simulation": {"step": "1h", **period},
            "plant": {"connections": ["rig.brine -> tank.brine -> rig.brine"]},
            "components": {
                "rig": {"type": "brine_supply", "flow_kg_per_s": 0.5, "fluid": BRINE, **rig},
                "tank": {"type": "ice_tank", **tank},
            },
        }
    )


def in_a_house(regenerator=None, years=1, **tank):
    regenerator = regenerator or {"type": "solar_absorber", "area_m2": 25}
    sensor = "roof.idle_c" if regenerator["type"] == "solar_absorber" else "roof.air_temperature_c"
    return hpsim.load(
        {
            "weather": {"climate": "stockholm"},
            "simulation": {"years": years},
            "plant": {
                "connections": [
                    "pump.brine -> valve.brine -> roof.brine -> mixer.brine -> tank.brine -> pump.brine",
                    "valve.brine -> mixer.brine",
                    "pump.heat -> boiler.heat -> home.heat",
                    f"{sensor} -> control.hot_c",
                    "tank.water_temperature_c -> control.cold_c",
                    "control.on -> valve.open",
                    "control.on -> pump.circulate",
                ]
            },
            "components": {
                "home": {"type": "house_load", "dwellings": 1, "heat_loss_w_per_k": 130, "hot_water_kwh": 3000},
                "pump": {"type": "heat_pump", "heat_kw": 6},
                "boiler": {"type": "boiler", "fuel": "electricity"},
                "tank": {"type": "ice_tank", "volume_m3": 40, **tank},
                "roof": regenerator,
                "valve": {"type": "valve"},
                "mixer": {"type": "mixer"},
                "control": {"type": "controller", "max_cold_c": 20},
            },
        }
    )


def own(scenario):
    return hpsim.run(scenario).summary["components"]["tank"]


def test_a_given_power_freezes_its_worth_of_ice_and_the_brine_grows_colder():
    series = hpsim.run(on_a_rig(IN_A_ROOM, days=2, constant_kw=2.0)).series
    assert series["tank.ice_fraction"].iloc[-1] == pytest.approx(2.0 * 48 / ALL_FROZEN_KWH, rel=1e-4)
    assert (np.diff(series["rig.outlet_c"]) < 0).all()


def test_the_first_ice_gives_the_heat_of_an_exchanger_at_0_c():
    exchanger = TUBES | {"film_w_per_m2_k": 200.0}
    series = hpsim.run(on_a_rig(IN_A_ROOM | {"exchanger": exchanger}, days=1, constant_c=-0.01)).series
    resistance_m_k_per_w = 1 / (200 * math.pi * 0.016) + math.log(0.02 / 0.016) / (math.tau * 0.4)
    expected_w = 1800 * 0.01 * (1 - math.exp(-300 / resistance_m_k_per_w / 1800))
    assert series["tank.heat_w"].iloc[0] == pytest.approx(expected_w, rel=0.002)


def test_warm_water_is_cooled_before_it_freezes():
    series = hpsim.run(on_a_rig(IN_A_ROOM | {"start_c": 20.0}, days=2, constant_kw=2.0)).series
    assert series["tank.water_temperature_c"].iloc[9] == pytest.approx(20 - 20 * 3600 / (2000 * 4.19), rel=1e-4)
    assert series["tank.ice_fraction"].iloc[9] == 0
    assert series["tank.ice_fraction"].iloc[-1] == pytest.approx((96 - 46.56) / ALL_FROZEN_KWH, abs=0.002)


@pytest.mark.parametrize("exchanger", entries("tank-exchangers"))
def test_a_cooling_load_melts_the_ice_and_warms_the_water_but_never_past_the_brine(exchanger):
    tank = IN_A_ROOM | {"start_ice_fraction": 0.8, "exchanger": exchanger}
    series = hpsim.run(on_a_rig(tank, days=10, constant_c=16.0)).series
    assert -series["tank.heat_w"].sum() / 1e3 == pytest.approx(0.8 * ALL_FROZEN_KWH + 2 * 4190 * 16 / 3600, rel=1e-3)
    assert series["tank.water_temperature_c"].max() <= 16.0 + 1e-9
    assert series["rig.outlet_c"].between(0.0, 16.0 + 1e-9).all()


def test_a_tank_in_a_room_approaches_it_exponentially():
    tank = IN_A_ROOM | {"loss_w_per_k": 30.0, "room_c": 20.0}
    water_c = hpsim.run(on_a_rig(tank, constant_kw=0.0)).series["tank.water_temperature_c"].iloc[-1]
    assert water_c == pytest.approx(20 * (1 - math.exp(-30 * 96 * 3600 / (2000 * 4190))), rel=1e-3)


def test_a_cold_room_freezes_it_and_then_cools_the_ice():
    tank = IN_A_ROOM | {"loss_w_per_k": 500.0, "room_c": -10.0}
    last = hpsim.run(on_a_rig(tank, constant_kw=0.0)).series.iloc[-1]
    assert (last["tank.ice_fraction"], last["tank.water_temperature_c"]) == pytest.approx((1.0, -10.0), rel=1e-3)


def test_the_pressure_drop_is_poiseuilles():
    series = hpsim.run(on_a_rig(IN_A_ROOM, days=1, constant_c=-3.0)).series
    each_m3_per_s = 0.05 / 1050
    drop_pa = 128 * 0.005 * 30 * each_m3_per_s / (math.pi * 0.016**4)
    assert series["rig.friction_w"].iloc[0] == pytest.approx(drop_pa * 10 * each_m3_per_s)


def test_a_deep_tank_draws_on_the_ground_as_a_body_of_its_shape():
    # Smythe's capacitance of a cylinder that is as long as it is wide is 1.19 times that of the sphere within it.
    rock = {"extends": "granite", "heat_capacity_j_per_m3_k": 2e5, "frozen_heat_capacity_j_per_m3_k": 2e5}
    tank = {"volume_m3": 2.0, "cover_m": 20.0, "soil": rock, "wall_m2_k_per_w": 0.01, "exchanger": TUBES}
    year = hpsim.run(on_a_rig(tank | {"ground_c": 7.0}, days=None, constant_kw=0.1)).series.mean()
    radius_m = ((2.0 + 300 * math.pi * 0.01**2) / math.tau) ** (1 / 3)
    resistance_k_per_w = 1 / (4 * math.pi * 3.5 * 1.19 * radius_m) + 0.01 / (6 * math.pi * radius_m**2)
    assert 7.0 - year["tank.water_temperature_c"] == pytest.approx(100 * resistance_k_per_w, rel=0.1)


def test_only_a_volume_makes_a_working_plant_whose_books_close():
    summary = hpsim.run(in_a_house()).summary
    tank = summary["components"]["tank"]
    assert summary["warnings"] == []
    assert summary["energy_balance_error"] < 1e-6
    assert 0.62 < tank["max_ice_fraction"] < 0.9  # well used, and not frozen solid
    assert tank["most_ice"].split()[1] in ("February", "March")
    assert tank["regeneration_kwh"] > 3 * tank["gain_kwh"] > 0


def test_a_wind_convector_regenerates_it_too():
    tank = own(in_a_house({"type": "wind_convector", "units": 2}, volume_m3=60))
    assert tank["max_ice_fraction"] > 0.2
    assert tank["max_water_temperature_c"] > 12
    assert tank["ice_days"] < 250


def test_halving_the_ground_cells_hardly_moves_the_ground_heat():
    assert own(in_a_house(ground_refinement=2))["gain_kwh"] == pytest.approx(own(in_a_house())["gain_kwh"], rel=0.03)


def test_a_small_tank_freezes_solid_with_dates_and_the_boiler_takes_over():
    summary = hpsim.run(in_a_house(volume_m3=5)).summary
    [warning] = [each for each in summary["warnings"] if "frozen solid" in each]
    assert "November" in warning
    assert summary["components"]["boiler"]["heat_kwh"] > 2000
    assert summary["unmet_heat_kwh"] == pytest.approx(0, abs=1e-6)


def test_the_ice_stops_at_its_limit():
    summary = hpsim.run(in_a_house(volume_m3=10, ice_fraction_limit=0.6)).summary
    assert summary["components"]["tank"]["max_ice_fraction"] == pytest.approx(0.6, abs=0.01)
    assert any("reached its limit" in each and "February" in each for each in summary["warnings"])


def test_ice_that_no_summer_melts_is_a_warning():
    scenario = in_a_house({"type": "solar_absorber", "area_m2": 0}, years=2, volume_m3=200, wall_m2_k_per_w=5)
    assert any("over a year" in each for each in hpsim.run(scenario).summary["warnings"])


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"exchanger": TUBES | {"pitch_m": [0.1, 0.09]}}, "pressed together"),
        ({"buried": True}, "loss_w_per_k is not used"),
        ({"start_c": 60.0}, "above 40 °C"),
    ],
)
def test_doubtful_settings_are_warned_of(changes, words):
    warnings = hpsim.run(on_a_rig(IN_A_ROOM | changes, days=1, constant_kw=1.0)).summary["warnings"]
    assert any(words in each for each in warnings)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"exchanger": TUBES | {"count": 1000}}, "more than the tank holds.*take 9.4 m³"),
        ({"exchanger": TUBES | {"count": 40}}, "more than the tank holds.*need 5.8 m³"),
        ({"exchanger": {"extends": "steel-plates", "count": 50}}, "more than the tank holds: at its pitch_m"),
        ({"exchanger": TUBES | {"pitch_m": [0.005, 0.01]}}, "pitch_m is measured between centres"),
        ({"exchanger": TUBES | {"inner_diameter_m": 0.02}}, "inner_diameter_m must be below"),
        ({"exchanger": TUBES | {"width_m": 1}}, "width_m is not a setting of tubes"),
        ({"exchanger": {"kind": "plates", "conductivity_w_per_m_k": 15}}, "length_m is missing"),
        ({"exchanger": {"extends": "steel-plates", "wall_m": 0.004}}, "wall_m must be below half"),
        ({"exchanger": {"extends": "steel-plates", "count": 5, "in_series": 2}}, "must divide it"),
        ({"exchanger": "pe-coil"}, "Did you mean pe-coils"),
        ({"start_c": 5, "start_ice_fraction": 0.5}, "start_c must be 0"),
        ({"buried": True, "groundwater_depth_m": 2}, "to lie under the tank"),
    ],
)
def test_an_impossible_tank_is_refused(changes, words):
    with pytest.raises(hpsim.InputError, match=words):
        on_a_rig(IN_A_ROOM | changes, constant_c=-5.0)


def test_any_tank_keeps_the_brine_between_its_inlet_and_the_water(tmp_path):
    random = np.random.default_rng(7)
    for case in range(24):
        inlet_c = np.repeat(random.uniform(-12, 14, 40), random.integers(1, 12, 40))[:96]
        log = tmp_path / f"{case}.csv"
        log.write_text("time_h,inlet_c\n" + "".join(f"{hour},{each}\n" for hour, each in enumerate(inlet_c)))
        tank = {
            "volume_m3": 10 ** random.uniform(-0.7, 2),
            "exchanger": list(entries("tank-exchangers"))[case % 4],
            "buried": case % 3 == 0,
            "start_ice_fraction": random.choice([0.0, 0.5, 1.0]),
        }
        result = hpsim.run(on_a_rig(tank, measured={"file": log}, flow_kg_per_s=10 ** random.uniform(-2, 1.5)))
        series = result.series
        water_c = series["tank.water_temperature_c"].shift().fillna(20.0)
        assert result.summary["energy_balance_error"] < 1e-6
        assert (series["rig.outlet_c"] <= np.maximum(series["rig.inlet_c"], water_c) + 1e-9).all()
        assert (series["rig.outlet_c"] >= np.minimum(series["rig.inlet_c"], 0.0) - 1e-9).all()
        assert series["tank.water_temperature_c"].between(-0.5, 20.0).all()


def test_a_circuit_settles_while_its_brine_enters_a_half_thawed_tank_at_0_c():
    sizes = {"components.tank.volume_m3": 25.6, "components.absorber.area_m2": 17.1}
    assert hpsim.run(hpsim.load("house-ice-tank", sizes)).summary["energy_balance_error"] < 1e-8
