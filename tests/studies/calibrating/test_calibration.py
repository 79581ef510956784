import numpy as np
import pandas as pd
import pytest
import tomli_w
from scipy.signal import lfilter

import hpsim
from hpsim.declare import output, parameter, series, state
from hpsim.studies.calibrating.statistics import spread

LENGTH, TRUE_M = "components.hoses.hose_length_m", 330.0
OUTLET = {"rig.outlet_c": "brine_out_c"}
TIMES = pd.date_range("2023-11-01", "2024-03-18 23:00", freq="h", name="time")


def lasting_noise(dice, count, memory=0.95):
    """Errors of size 1, each of which keeps a share of the one before."""
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], dice.normal(size=count + 1000))[1000:]


@pytest.fixture(scope="module")
def collector(tmp_path_factory):
    """A scenario whose hose is far too short, and the winter log of the true one."""
    folder, hours = tmp_path_factory.mktemp("collector"), np.arange(len(TIMES))
    inlet_c = 1 - 9 * np.sin(np.pi * hours / len(hours)) + 0.7 * np.sin(hours / 30)
    pd.DataFrame({"brine_in_c": inlet_c.round(2)}, TIMES).to_csv(folder / "inlet.csv")
    tables = {
        "weather": {"climate": "stockholm"},
        "components": {
            "rig": {"type": "brine_supply", "measured": {"file": "inlet.csv"}, "flow_kg_per_s": 0.6},
            "water": {"type": "water_temperature", "monthly_c": [1.5, 1.5, 2, 4, 8, 12, 15, 15, 12, 9, 6, 3]},
            "hoses": {"type": "lake_collector", "hose_length_m": 100},
        },
        "plant": {"connections": ["rig.brine -> hoses.brine -> rig.brine", "water.water -> hoses.water"]},
    }
    (folder / "plant.toml").write_text(tomli_w.dumps(tables))
    truth = {LENGTH: TRUE_M, "simulation.period": "2023-11-01..2024-03-18", "simulation.step": "1h"}
    true = hpsim.run(hpsim.load(folder / "plant.toml", truth)).series
    assert true["hoses.ice_kg"].any()

    def write(seed):
        outlet_c = true["rig.outlet_c"] + 0.15 * lasting_noise(np.random.default_rng(seed), len(TIMES))
        outlet_c.iloc[900:1100] = np.nan
        outlet_c.round(2).rename("brine_out_c").to_csv(folder / "log.csv")
        return folder / "plant.toml", folder / "log.csv"

    return write


def test_the_hose_length_is_found_and_its_interval_holds(collector):
    fits = [hpsim.calibrate(*collector(seed), OUTLET, {LENGTH: (50, 1500)}).summary for seed in range(20)]
    assert [fit["settings"][LENGTH] for fit in fits] == pytest.approx([TRUE_M] * 20, rel=0.04)
    intervals = np.array([fit["intervals"][LENGTH] for fit in fits])
    assert np.sum((intervals[:, 0] <= TRUE_M) & (intervals[:, 1] >= TRUE_M)) >= 15
    assert np.median(np.diff(intervals)) < 0.06 * TRUE_M


def test_the_command_writes_a_scenario_that_gives_the_fitted_values(collector, cli, tmp_path):
    plant, log = collector(0)
    options = "--measured", log, "--match=rig.outlet_c=brine_out_c", f"--vary={LENGTH}=50:1500"
    answer = cli("calibrate", plant, *options, "--out=fit", "--json").json
    assert answer["warnings"] == []
    errors = answer["errors"]["rig.outlet_c"]
    assert errors["before"]["rmse"] > 1
    # The noise of 0.15 K is left. It lasts some 20 hours, so its RMSE over 784 of them scatters by 11 %.
    assert (errors["after"]["rmse"], errors["left_out_after"]["rmse"]) == pytest.approx((0.15, 0.15), rel=0.25)
    assert (errors["after"]["readings"], errors["left_out_after"]["readings"]) == (2352, 784)

    again = hpsim.run(hpsim.load(tmp_path / "fit/scenario.toml", {"simulation.step": "1h"}))
    readings = pd.read_csv(tmp_path / "fit/series.csv", index_col=0, parse_dates=True)
    assert again.series["rig.outlet_c"][readings.index].to_numpy() == pytest.approx(readings["after"].to_numpy())
    page = (tmp_path / "fit/report.html").read_text(encoding="utf-8")
    assert all(title in page for title in ("Measured and simulated", "against measured", "Errors through time"))


def test_a_setting_within_a_default_table_can_be_fitted(collector):
    wall = "components.hoses.hose.conductivity_w_per_m_k"
    fit = hpsim.calibrate(*collector(0), OUTLET, {LENGTH: (100, 600), wall: (0.2, 0.8)})
    assert fit.summary["start"][wall] == hpsim.load(collector(0)[0]).setting(wall)
    assert fit.scenario.setting(wall) == fit.summary["settings"][wall] != fit.summary["start"][wall]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (["--match=rig.outlet_c=brine_ut_c"], "'brine_ut_c' is not a column of log.csv. Did you mean brine_out_c?"),
        (["--match=rig.outlet=brine_out_c"], "Did you mean rig.outlet_c?"),
        (["--match=rig.heat_w=brine_out_c"], "rig.heat_w is in W, and brine_out_c is in °C"),
        (["--match=rig.outlet_c"], "needs the form SERIES=COLUMN"),
        ([f"--vary={LENGTH}=800:100"], "the wrong way round"),
        ([f"--vary={LENGTH}=0:100"], "must be at least 1"),
        (["--vary=components.hoses.length=1:100"], "is not a setting of lake_collector"),
        (["--vary=components.hoses.placement=1:2"], "is not a number"),
        (["--vary=components.water.monthly_c[13]=1:2"], "count its values from 1"),
        (["--set=simulation.period=2024-03-10..2024-03-18", "--read=period=2023"], "do not overlap in time"),
        (["--leave-out=25"], "from 0 to 0.9"),
    ],
)
def test_bad_input_gets_a_clear_message(collector, cli, options, words):
    plant, log = collector(0)
    match = [] if options[0].startswith("--match") else ["--match=rig.outlet_c=brine_out_c"]
    outcome = cli("calibrate", plant, "--measured", log, *match, *options)
    assert outcome.status == 2
    assert words in outcome.err


class Shed(hpsim.Component):
    """A user's component with answers that are known."""

    longest_step_h = 1

    loss_w_per_k = parameter(50.0, "Loss of each wall")
    walls: int = parameter(1, "Walls")
    gains_w: tuple[float, ...] = parameter((0.0, 0.0), "Gains. Only the second counts")
    air_c = series("Air", weather="air_temperature_c")
    heat_w = output("Heat")
    wall_w = output("Loss of one wall")
    level_m = state("Rises by a centimetre an hour")

    def advance(self, dt):
        if self.loss_w_per_k > 900:
            raise ValueError("too leaky")
        self.wall_w = self.loss_w_per_k * (20 - self.air_c)
        self.heat_w = self.walls * self.wall_w - self.gains_w[1]
        self.level_m += 0.01


def shed(period=None, **settings):
    components = {"shed": {"type": Shed, **settings}}
    return {
        "weather": {"climate": "stockholm"},
        "simulation": {"period": period, "step": "1h"},
        "components": components,
    }


@pytest.fixture(scope="module")
def true_shed():
    return hpsim.run(shed("2024-01-01..2024-01-12", loss_w_per_k=80, walls=3, gains_w=[0, 500])).series


def fit_shed(tmp_path, log, match, vary=None, **settings):
    log.to_csv(tmp_path / "log.csv")
    ranges = {f"components.shed.{key}": ends for key, ends in (vary or {}).items()}
    return hpsim.calibrate(shed(**settings), tmp_path / "log.csv", match, ranges)


def test_whole_numbers_and_list_members_are_fitted_to_two_series(true_shed, tmp_path):
    log = pd.DataFrame({"Heat (kW)": true_shed["shed.heat_w"] / 1e3, "wall": true_shed["shed.wall_w"]})
    vary = {"loss_w_per_k": (10, 500), "walls": (1, 8), "gains_w[2]": (0, 2000)}
    fit = fit_shed(tmp_path, log, {"shed.heat_w": "Heat", "shed.wall_w": "wall"}, vary)
    assert list(fit.summary["settings"].values()) == pytest.approx([80, 3, 500], rel=1e-3)
    assert [each[:29] for each in fit.summary["warnings"]] == ["The weather is a typical year"]


def test_it_warns_of_what_the_log_cannot_tell(true_shed, tmp_path):
    log, match = true_shed[["shed.heat_w"]], {"shed.heat_w": "shed.heat_w"}

    def warnings(vary):
        return " ".join(fit_shed(tmp_path, log, match, vary, gains_w=[0, 500]).summary["warnings"])

    assert "loss_w_per_k ends on its bound, 100," in warnings({"loss_w_per_k": (10, 100)})
    assert "gains_w[1] has no effect" in warnings({"gains_w[1]": (0, 10)})
    assert "cannot tell components.shed.loss_w_per_k from" in warnings({"loss_w_per_k": (10, 200), "walls": (2, 8)})
    assert "trial runs failed" in warnings({"loss_w_per_k": (10, 5000)})


@pytest.mark.parametrize("layout", ["daily energy", "meter", "meter read daily", "minutes"])
def test_energy_in_any_layout_gives_the_same_fit(true_shed, tmp_path, layout):
    kw = true_shed["shed.wall_w"] / 1e3
    meter = (kw.cumsum().shift(1, fill_value=0) + 5000).rename("heat_kwh")
    log = {
        "daily energy": kw.resample("D").sum().rename("heat_kwh"),
        "meter": meter,
        "meter read daily": meter.where(meter.index.hour == 0),
        "minutes": kw.resample("10min").ffill().rename("heat_kw"),
    }[layout]
    fit = fit_shed(tmp_path, log, {"shed.wall_w": log.name}, {"loss_w_per_k": (10, 500)})
    assert fit.scenario.setting("components.shed.loss_w_per_k") == pytest.approx(80, rel=1e-4)
    assert len(fit.series) == {"daily energy": 12, "meter": 287, "meter read daily": 11, "minutes": 287}[layout]


def test_without_vary_it_only_compares(true_shed, tmp_path):
    log = true_shed[["shed.wall_w"]]
    answer = fit_shed(tmp_path, log, {"shed.wall_w": "shed.wall_w"}, loss_w_per_k=88).summary
    errors, measured = answer["errors"]["shed.wall_w"], log["shed.wall_w"]
    assert (answer["settings"], errors["after"], answer["period"]) == ({}, None, "2024-01-01..2024-01-12")
    assert errors["before"]["nmbe_percent"] == pytest.approx(10)
    assert errors["before"]["cv_rmse_percent"] == pytest.approx(10 * np.sqrt(np.mean(measured**2)) / measured.mean())


def test_a_state_is_compared_at_the_time_that_it_was_read(tmp_path):
    seconds = np.arange(1, 40) * 4000
    log = pd.DataFrame({"level_cm": seconds / 3600}, pd.Index(seconds, name="time_s"))
    errors = fit_shed(tmp_path, log, {"shed.level_m": "level_cm"}).summary["errors"]["shed.level_m"]
    assert errors["before"]["rmse"] < 1e-9


def test_a_log_outside_the_weather_is_refused(true_shed, tmp_path):
    times = pd.date_range("2020-01-01", periods=240, freq="h", name="time")
    pd.DataFrame({"air_temperature_c": np.sin(np.arange(240))}, times).to_csv(tmp_path / "weather.csv")
    true_shed.to_csv(tmp_path / "log.csv")
    scenario = hpsim.load(shed(), weather=tmp_path / "weather.csv")
    with pytest.raises(hpsim.InputError, match="do not overlap in time: the log runs from 2024-01-01"):
        hpsim.calibrate(scenario, tmp_path / "log.csv", {"shed.wall_w": "shed.wall_w"})


@pytest.mark.parametrize("memory", [0.0, 0.95])
def test_nine_intervals_in_ten_hold_the_truth(memory):
    """A straight line, a season and a cold spell, all with a true coefficient of zero."""
    dice, hours = np.random.default_rng(0), np.arange(2500)
    slopes = np.column_stack([np.ones(2500), np.sin(hours / 800), np.exp(-(((hours - 1500) / 300) ** 2))])
    held = []
    for _ in range(200):
        noise = lasting_noise(dice, len(hours), memory)
        found = np.linalg.lstsq(slopes, noise)[0]
        held.append(np.abs(found) <= spread(slopes, slopes @ found - noise, hours).half_widths)
    assert np.mean(held, axis=0) == pytest.approx([0.9] * 3, abs=0.06)
