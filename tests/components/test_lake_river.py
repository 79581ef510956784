import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.physics.lake.basin import make_basin
from hpsim.physics.lake.river import flush_j, usual_river_c


def run(simulation=None, **lake):
    lake = {"type": "lake", "area_m2": 2e5, "max_depth_m": 12, "sensor_depths_m": [1, 10], **lake}
    simulation = simulation or {"start": "01-01", "warmup_years": 1}
    return hpsim.run({"weather": {"climate": "stockholm"}, "simulation": simulation, "components": {"lake": lake}})


def tank():
    return make_basin(np.array([0.0, 10.0]), np.array([1.0, 1.0]), 1.0)


def test_dense_water_fills_the_lake_from_the_bottom_and_pushes_the_surface_out():
    basin = tank()
    water_c = np.full(len(basin.depth_m), 15.0)
    gain_j = sum(flush_j(basin, water_c, 0.01, 5.0, 0.0, 1.0) for _ in range(300))
    assert gain_j == pytest.approx(4.19e6 * 3.0 * (5.0 - 15.0), rel=0.01)
    assert (water_c - 15.0) @ (1.0 / basin.kelvin_per_j) == pytest.approx(gain_j, rel=1e-12)
    assert np.interp(10.0, water_c[::-1], basin.depth_m[::-1]) == pytest.approx(7.0, abs=0.3)


def test_a_river_settles_where_the_lake_is_as_dense():
    basin = tank()
    before_c = 20.0 - basin.depth_m
    water_c = before_c.copy()
    flush_j(basin, water_c, 0.1, 15.0, 0.0, 1.0)
    assert basin.depth_m[water_c != before_c].max() == pytest.approx(5.0, abs=0.5)


def test_cold_water_runs_between_the_ice_and_the_depth_of_the_mouth():
    basin = tank()
    water_c = np.where(basin.depth_m < 0.5, 0.0, 3.0)
    gain_j = flush_j(basin, water_c, 1e6, 0.0, 0.5, 2.0)
    assert water_c[basin.depth_m < 2.3].max() < 1e-4 and (water_c[basin.depth_m > 2.8] == 3.0).all()
    assert gain_j == pytest.approx(-4.19e6 * 2.0 * 3.0, rel=0.15)


def test_an_unknown_river_follows_the_last_weeks_air_and_stays_liquid():
    river_c = usual_river_c(np.repeat([14.0, -14.0], 168))
    assert river_c[[0, 167, 167 + 42, 335]] == pytest.approx([14, 14, 7, 0])


def test_a_river_cools_the_water_under_the_ice_and_the_books_close():
    alone, flushed = run(), run(river={"flow_m3_per_s": 0.3, "depth_m": 2})
    february = {"alone": alone.series.iloc[45], "flushed": flushed.series.iloc[45]}
    assert february["flushed"]["lake.sensor_c[1 m]"] < 0.5 * february["alone"]["lake.sensor_c[1 m]"]
    assert february["flushed"]["lake.river_w"] < 0 == february["alone"]["lake.river_w"]
    assert flushed.summary["energy_balance_error"] < 1e-9
    assert "mean air temperature of the last week" in flushed.summary["notes"][0]
    assert flushed.summary["warnings"] == []


def test_a_flood_gives_the_lake_its_temperature_and_a_warning():
    result = run(river={"flow_m3_per_s": 1e4, "temperature_c": 4})
    assert result.series["lake.mean_c"].to_numpy() == pytest.approx(4.0, abs=0.15)  # an hour's sun or frost
    assert "changes its water in 0.0011 days" in result.summary["warnings"][0]


def test_a_river_by_month_is_the_same_as_one_from_a_table(tmp_path):
    days = pd.date_range("2021-01-01", "2021-12-31", name="Datum")
    flows = np.array([1, 1, 2, 6, 4, 2, 1, 1, 1, 2, 2, 1]) / 10
    table = pd.DataFrame({"Vattenföring (l/s)": 1e3 * flows[days.month - 1], "Water temperature (°C)": 6.0}, days)
    table.to_csv(file := tmp_path / "river.csv")
    by_month = run(river={"monthly_flow_m3_per_s": flows.tolist(), "monthly_temperature_c": [6] * 12})
    measured = run(river={"measured_flow": {"file": file}, "measured_temperature": {"file": file}})
    gains_kwh = [each.summary["components"]["lake"]["river_kwh"] for each in (by_month, measured)]
    assert gains_kwh[0] < -1e6 and gains_kwh[1] == pytest.approx(gains_kwh[0], rel=0.01)
    table.iloc[40, 0] = -5
    table.to_csv(file)
    with pytest.raises(hpsim.InputError, match=r"river.measured_flow.file.*line 42.* is no flow"):
        run(river={"measured_flow": {"file": file}})
