from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hpsim
from hpsim.cli.ranges import spread
from hpsim.studies.sampling import ranking, sobol_shares, spread_of
from tests.projects.conftest import PROJECT

QUICK = ("r107-standard", "--set", "simulation.warmup_years=0", "--workers", 1)
DWELLINGS, PRICE, SLUSH = "components.homes.dwellings", "economics.electricity.price_per_kwh", "store.max_slush_depth_m"


def test_the_percentiles_of_cost_are_the_costs_at_the_percentiles_of_price(module):
    prices = stats.norm(0.25, 0.05)
    summary = hpsim.uncertainty(module, {PRICE: prices}, samples=32, workers=1).summary
    costs = hpsim.sweep(module, {PRICE: prices.ppf([0.1, 0.5, 0.9])}, workers=1)["cost_per_kwh_delivered"]
    found = summary["percentiles"]["cost_per_kwh_delivered"]
    assert [found["p10"], found["p50"], found["p90"]] == pytest.approx(costs.tolist(), abs=0.004)
    assert summary["ranking"]["cost_per_kwh_delivered"] == [{"setting": PRICE, "share": 1.0, "direction": "raises"}]


def test_chances_are_the_share_of_dwellings_that_a_sweep_shows_to_fail(cli, module, tmp_path):
    options = "--vary", f"{DWELLINGS}=12:19", "--samples", 16, "--limit", f"{SLUSH}<2.5", "--json", "--out", "risk"
    chances = cli("uncertainty", *QUICK, *options).json["chances"]
    table = hpsim.sweep(module, {DWELLINGS: range(12, 20)}, workers=1)
    assert 0 < chances["unmet_heat"] == (table["unmet_heat_kwh"] > 0).mean()
    assert 0 < chances["flags"]["store.coils_buried"] == chances["source_at_limit"] == (table[SLUSH] > 3).mean()
    assert chances["limits_broken"] == {f"{SLUSH} < 2.5": (table[SLUSH] >= 2.5).mean()}
    assert "What matters most" in (tmp_path / "risk/report.html").read_text(encoding="utf-8")


def test_the_seed_settles_the_samples_and_failed_ones_are_counted(cli):
    command = "uncertainty", *QUICK, "--vary", "components.store.depth_m=3:5", "--samples", 4, "--json"
    first = cli(*command).json
    assert first == cli(*command).json
    assert first["percentiles"] != cli(*command, "--seed", 1).json["percentiles"]
    assert first["failed"] == 1  # a quarter of the depths are less than fill_limit_m
    assert "1 of 4 runs failed and are left out" in first["warnings"][0]


def test_the_ranking_gives_the_exact_shares_of_a_sum():
    given = {"a": (-1, 1), "b": (-1, 1), "c": ["x", "y"], "d": (0, 1)}
    spreads = {name: spread_of(name, each) for name, each in given.items()}
    shares = sobol_shares(4, 256, 0)
    a, b, c, _ = (np.array(each.values(column)) for each, column in zip(spreads.values(), shares.T, strict=True))
    ranks = ranking(spreads, shares, -2 * a + 3 * b**2 + (c == "x"))
    variances = np.array([4 / 3, 9 * 4 / 45, 1 / 4, 0])
    assert [rank["share"] for rank in ranks] == pytest.approx(variances / variances.sum(), abs=0.01)
    assert [(each["setting"], each["direction"]) for each in ranks[:2]] == [("a", "lowers"), ("b", None)]


@pytest.mark.parametrize(
    ("text", "middle", "high"),
    [("2:4", 3, 3.683), ("normal:3:2", 3, 5), ("lognormal:3:2", 3, 6), ("triangular:0:0:1", 0.293, 0.602)],
)
def test_spreads_mean_what_the_manual_says(text, middle, high):
    values = spread_of("key", spread(text)).values(stats.norm.cdf([0, 1]))
    assert values == pytest.approx([middle, high], abs=1e-3)


@pytest.fixture(scope="module")
def record(module):
    """Four winters, of which the third is 3 K colder."""
    hours = module.weather.hours
    times = pd.date_range("2001-11-01", "2005-10-31 23:00", freq="h")
    places = ((times.day_of_year - 1) % 365) * 24 + times.hour
    hours = hours.iloc[places].set_axis(times)
    hours.loc["2003-11-01":"2004-04-01", ["air_temperature_c", "dew_point_c"]] -= 3
    return hpsim.load(module, weather=replace(module.weather, hours=hours, typical=False))


def test_the_winters_add_up_to_the_whole_run_and_the_cold_one_is_named(record):
    study = hpsim.uncertainty(record, winters=True)
    whole = hpsim.run(hpsim.load(record, {"simulation.years": 4})).summary
    assert study.table["winter"].tolist() == ["2001/02", "2002/03", "2003/04", "2004/05"]
    assert study.summary["worst"]["winter"] == study.summary["extremes"][SLUSH]["highest"] == "2003/04"
    assert study.summary["chances"]["source_at_limit"] == 0.25
    assert study.table["error"].isna().all()
    assert study.table[SLUSH].max() == whole["components"]["store"]["max_slush_depth_m"]
    for figure in ("electricity_kwh", "unmet_heat_kwh", "annual_cost"):
        assert study.table[figure].mean() == pytest.approx(whole[figure])


def test_each_winter_of_an_option_is_held_against_todays_heating_in_that_winter(record, tmp_path):
    path = tmp_path / "project.toml"
    path.write_text(PROJECT.replace("heating_kwh = 8000", "heat_loss_w_per_k = 80"), encoding="utf-8")
    today, air = (
        hpsim.uncertainty(hpsim.load(f"{path}{name}", weather=record.weather), winters=True).table
        for name in ("", ":air")
    )
    assert today["first_year_bill"].max() > 1.05 * today["first_year_bill"].min()
    saved = today["first_year_bill"] - air["first_year_bill"] - air["first_year_saving"]
    assert saved.tolist() == pytest.approx([saved[0]] * len(today))  # the upkeep


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ((), "Nothing is uncertain"),
        (("--vary", f"{PRICE}=0.1:0.2:0.4"), "triangular:LOW:LIKELIEST:HIGH"),
        (("--vary", f"{PRICE}=norml:1:2"), "Did you mean normal?"),
        (("--vary", f"{PRICE}=normal:1:0"), "deviation above 0"),
        (("--vary", f"{PRICE}=1:2", "--samples", 1), "samples must be from 2"),
        (("--vary", "components.store.depht_m=4:5"), "Did you mean depth_m?"),
        (("--winters",), "no long record"),
        (("--winters", "--vary", f"{PRICE}=1:2"), "no place beside winters"),
    ],
)
def test_a_faulty_question_is_refused(cli, options, message):
    outcome = cli("uncertainty", *QUICK, *options)
    assert outcome.status == 2
    assert message in outcome.err
