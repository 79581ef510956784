from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim import declare
from hpsim.physics.fluids.water import water_density_kg_per_m3
from hpsim.physics.lake.basin import usual_thermocline_m
from hpsim.simulation.result import record_of


class Taker(hpsim.Component):
    water = declare.WaterTap()
    depth_m: float = declare.parameter(2.0, "Depth")
    power_w: float = declare.parameter(0.0, "Heat to take")
    heat_w: float = declare.outflow("Heat taken")
    water_c: float = declare.output("Its water")

    def evaluate(self, dt):
        self.water.heat_w = self.heat_w = self.power_w
        self.water_c = self.water.temperature_c


def run(takers=(), step="1d", start="01-01", warmup_years=1, climate="stockholm", **lake):
    shape = {} if "bathymetry" in lake else {"area_m2": 2e5, "max_depth_m": 12}
    parts = {f"taker{n}": {"type": Taker, **each} for n, each in enumerate(takers)}
    return hpsim.run(
        {
            "weather": {"climate": climate},
            "simulation": {"start": start, "step": step, "warmup_years": warmup_years},
            "plant": {"connections": [f"lake.water -> {name}.water" for name in parts]},
            "components": {"lake": {"type": "lake", **shape, **lake}, **parts},
        }
    )


def profile(result):
    trace = record_of(result).traces["lake"]
    return trace.component.layer_depths_m, trace.profile("temperature_c")[23::24]


def test_a_northern_lake_turns_over_twice_and_is_near_four_degrees_under_its_ice():
    result = run()
    _, by_day = profile(result)
    spread = by_day[:, 0] - by_day[:, -1]
    assert spread[200] > 8 and spread[45] < -3
    assert abs(spread[80:130]).min() < 0.5 and abs(spread[270:340]).min() < 0.01
    assert 3.5 < by_day[45, -1] < 4.5
    assert 115 < result.summary["components"]["lake"]["ice_days"] < 160  # four or five months
    assert result.series["lake.sediment_w"].iloc[30] > 0 > result.series["lake.sediment_w"].iloc[170]


def test_no_dense_water_stays_on_light():
    _, by_day = profile(run([{"power_w": 3e5, "depth_m": 4}]))
    assert np.diff(water_density_kg_per_m3(by_day)).min() > -1e-3


@pytest.mark.parametrize(("area_km2", "depth_m"), [(0.05, 12), (1, 25), (30, 40), (500, 90)])
def test_the_default_thermocline_lies_near_that_of_real_lakes_of_the_size(area_km2, depth_m):
    depths_m, by_day = profile(run(area_m2=area_km2 * 1e6, max_depth_m=depth_m))
    summer = by_day[200:230].mean(axis=0)
    middle_m = np.interp(-0.5 * (summer[0] + summer[-1]), -summer, depths_m)
    # Hanna's line goes by a lake's length alone, whatever its wind and clarity. These lie from -15 to +29 % of it.
    assert middle_m == pytest.approx(usual_thermocline_m(area_km2 * 1e6), rel=0.35)


def test_clear_or_windy_water_warms_deeper():
    def at_5_m(**lake):
        return run(sensor_depths_m=[5], **lake).series["lake.sensor_c[5 m]"].iloc[210]

    assert min(at_5_m(light_extinction_per_m=0.3), at_5_m(wind_shelter=1)) > at_5_m() + 3


@pytest.mark.parametrize(
    "lake", [{}, {"area_m2": 100, "max_depth_m": 1}, {"area_m2": 2e9, "max_depth_m": 600, "mean_depth_m": 30}]
)
@pytest.mark.parametrize("climate", ["stockholm", "lulea"])
def test_energy_is_conserved_and_water_stays_liquid(lake, climate):
    result = run([{"power_w": 300, "depth_m": 1}], climate=climate, **lake)
    assert result.summary["energy_balance_error"] < 1e-9
    assert 0 <= profile(result)[1].min() <= profile(result)[1].max() < 32


def test_daily_and_hourly_steps_give_the_same_lake():
    hourly, daily = (run(step=step, sensor_depths_m=[0.5]) for step in ("1h", "1d"))
    assert profile(hourly)[1] == pytest.approx(profile(daily)[1])
    sensor = "lake.sensor_c[0.5 m]"
    assert daily.series[sensor].to_numpy() == pytest.approx(hourly.series[sensor].resample("D").mean())


def test_the_series_names_each_layer_by_its_depth():
    layers = run(max_depth_m=1).series.filter(like="lake.temperature_c")
    assert [name.partition("[")[2] for name in layers] == ["0.09 m]", "0.27 m]", "0.47 m]", "0.67 m]", "0.89 m]"]


def test_the_cooling_is_the_difference_from_a_lake_without_takers():
    taken, alone = run([{"power_w": 2e5}]).series, run().series
    assert taken["lake.cooling_k"].to_numpy() == pytest.approx(alone["lake.mean_c"] - taken["lake.mean_c"], abs=1e-9)
    assert taken["lake.cooling_k"].mean() > 0.05


def test_a_month_under_ice_cools_the_lake_by_nearly_the_heat_taken():
    series = run([{"power_w": 2e5, "depth_m": 5}], start="01-15", warmup_years=0, start_ice_m=0.3).series
    all_from_water_k = 2e5 * 30 * 86400 / (2e5 * 4.8 * 4.19e6)
    assert 0.7 < series["lake.cooling_k"].iloc[29] / all_from_water_k < 1


def test_each_taker_has_the_water_of_its_own_depth():
    series = run([{"depth_m": 1}, {"depth_m": 10}], step="1h", sensor_depths_m=[1, 10]).series
    for number, depth_m in enumerate((1, 10)):
        assert series[f"taker{number}.water_c"].iloc[4801] == series[f"lake.sensor_c[{depth_m} m]"].iloc[4800]
    assert series["taker0.water_c"].iloc[4801] > series["taker1.water_c"].iloc[4801] + 8


def test_an_overdrawn_pond_says_so():
    warnings = " ".join(
        run([{"power_w": 4e4, "depth_m": 0.5}, {"power_w": 1.5e5, "depth_m": 2}], area_m2=1000, max_depth_m=2).summary[
            "warnings"
        ]
    )
    assert "too coarse" in warnings and "reaches down to a collector" in warnings and "mean depth" in warnings


def test_water_beyond_the_density_fit_says_so():
    weather = hpsim.read_weather("stockholm")
    weather = replace(weather, hours=weather.hours.eval("global_irradiance_w_per_m2 = 5 * global_irradiance_w_per_m2"))
    pond = {"components": {"lake": {"type": "lake", "area_m2": 1000, "max_depth_m": 2}}}
    assert "passes 40 °C" in hpsim.run(hpsim.load(pond, weather=weather)).summary["warnings"][0]


def test_a_taker_deeper_than_the_lake_is_refused():
    with pytest.raises(hpsim.InputError, match=r"12 m deep, so its taker at depth_m = 13 is deeper than the lake"):
        run([{"depth_m": 13}])


def test_surveys_are_read_from_files(tmp_path):
    (tmp_path / "area.csv").write_text("Djup (m);Yta (ha)\n-8;0\n-4;2,5\n0;10\n")
    (tmp_path / "water.csv").write_text(
        "date,depth,temp\n2020-06-01 00:00,1,9\n2020-07-01 00:00,1,20\n2020-07-01 00:00,3,NA\n2020-07-01 00:00,6,7\n"
    )
    start = {"file": tmp_path / "water.csv", "date": "2020-07-01"}
    result = run(bathymetry={"file": tmp_path / "area.csv"}, start_profile=start, start="07-01", warmup_years=0)
    assert record_of(result).components["lake"].volume_m3 == pytest.approx(4 * 62_500 + 4 * 12_500)
    assert profile(result)[1][0, -1] == pytest.approx(7, abs=0.2)
    with pytest.raises(hpsim.InputError, match=r"start_profile.date is missing.*2020-06-01 to 2020-07-01"):
        run(start_profile={"file": tmp_path / "water.csv"})


def test_a_lake_alone_runs_from_a_daily_forcing_file_much_as_from_its_hours(cli, tmp_path):
    days = hpsim.read_weather("stockholm").hours.resample("D").mean()
    days.assign(precipitation_mm=24 * days["precipitation_mm"]).rename_axis("time").to_csv(tmp_path / "site.csv")
    (tmp_path / "tarn.toml").write_text(
        'weather = { file = "site.csv", latitude_deg = 59.6, longitude_deg = 18 }\n'
        'simulation = { start = "01-01", warmup_years = 1 }\n'
        'components.lake = { type = "lake", area_m2 = 2e5, max_depth_m = 12, sensor_depths_m = [0.5, 8] }\n'
    )
    assert cli("run", "tarn.toml", "--out", "tarn").status == 0
    found = pd.read_csv(tmp_path / "tarn" / "series.csv")[["lake.sensor_c[0.5 m]", "lake.sensor_c[8 m]"]].to_numpy()
    assert np.sqrt(np.mean((found - run(sensor_depths_m=[0.5, 8]).series.filter(like="sensor").to_numpy()) ** 2)) < 0.5


@pytest.mark.parametrize(
    ("lake", "words"),
    [
        ({"mean_depth_m": 13}, "mean_depth_m must lie between"),
        ({"sensor_depths_m": [20]}, "outside the lake"),
        ({"bathymetry": {"depth_m": [0, 2, 4], "area_m2": [900, 1000, 0]}}, "must fall with depth"),
        ({"bathymetry": {"depth_m": [1, 4], "area_m2": [900, 0]}}, "must start at 0"),
        ({"bathymetry": {"depth_m": [0, 4], "area_m2": [0.5, 0]}}, "Check the units"),
        ({"bathymetry": {"depth_m": [0, 4], "area_m2": [0, 0]}}, "a lake of 0 m²"),
        ({"bathymetry": {"depth_m": [0, 4], "area_m2": [900, 0]}, "area_m2": 900}, "no place beside"),
        ({"start_profile": {"depth_m": [0, 4], "temperature_c": [4]}}, "each of the 2 depths"),
        ({"start_snow_m": 0.1}, "start_snow_m needs ice to lie on"),
        ({"start_ice_m": 0.2, "start_white_ice_m": 0.3}, "start_white_ice_m is a part of start_ice_m"),
        ({"river": {"temperature_c": 4}}, "river.flow_m3_per_s is missing"),
        ({"river": {"flow_m3_per_s": 1, "monthly_flow_m3_per_s": [1] * 12}}, "no place beside monthly_flow"),
        ({"river": {"flow_m3_per_s": -1}}, "river.flow_m3_per_s"),
        ({"river": {"flow_m3_per_s": 1, "depth_m": 13}}, "river.depth_m must be at most the lake's depth"),
    ],
)
def test_a_faulty_lake_is_refused(lake, words):
    with pytest.raises(hpsim.InputError, match=words):
        run(**lake)
