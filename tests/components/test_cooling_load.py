import numpy as np
import pandas as pd
import pytest

import hpsim

MONTHS = [0, 0, 0, 0, 500, 1500, 2500, 2000, 500, 0, 0, 0]


def cooled(chiller=None, **load):
    return hpsim.run(
        {
            "weather": {"climate": "stockholm"},
            "simulation": {"step": "1h", "start": "01-01"},
            "plant": {"connections": ["chiller.cold -> rooms.cold"]},
            "components": {"chiller": {"type": "chiller"} | (chiller or {}), "rooms": {"type": "cooling_load"} | load},
        }
    )


def test_monthly_totals_are_spread_over_their_hours():
    result = cooled({"eer": 4}, monthly_kwh=MONTHS, by_hour=[0] * 8 + [1] * 10 + [0] * 6)
    demand_w, year = result.series["rooms.cooling_demand_w"], result.summary
    assert (demand_w.groupby(demand_w.index.month).sum() / 1e3).tolist() == pytest.approx(MONTHS)
    assert demand_w.at_time("07:00").max() == 0
    assert year["electricity_kwh"] == year["cooling_electricity_kwh"] == pytest.approx(7000 / 4)
    assert (year["cooling_performance_factor"], year["seasonal_performance_factor"]) == (pytest.approx(4), None)
    assert year["energy_balance_error"] < 1e-12


def test_a_small_chiller_leaves_cooling_unmet():
    year = cooled({"cooling_kw": 3}, monthly_kwh=MONTHS).summary
    assert year["unmet_cooling_kwh"] == pytest.approx(2500 - 3 * 744)
    assert "cooling demand is not met (31 days: 1 July to 31 July)" in year["warnings"][0]


@pytest.fixture
def log(tmp_path):
    def write(**columns):
        times = pd.date_range("2019-01-01", periods=8760, freq="h", name="time")
        pd.DataFrame(columns, times).to_csv(tmp_path / "meter.csv")
        return {"file": tmp_path / "meter.csv"}

    return write


KW = np.maximum(-5 * np.cos(np.linspace(0, 2 * np.pi, 8760)), 0)


@pytest.mark.parametrize(
    "columns",
    [{"power_kw": KW}, {"power_kw": -KW}, {"heat_kw": 9 - KW, "cooling_kw": KW}, {"Kyla (MWh)": KW.cumsum() / 1e3}],
    ids=["power", "negative", "beside heat", "meter"],
)
def test_a_measured_load_is_read_as_it_comes(log, columns):
    assert cooled(measured=log(**columns)).summary["cooling_demand_kwh"] == pytest.approx(KW.sum(), rel=1e-4)


def test_a_signed_column_is_cooling_below_zero_if_it_is_of_heat(log):
    summary = cooled(measured=log(heat_kw=1 - KW)).summary
    assert summary["cooling_demand_kwh"] == pytest.approx((KW - 1)[KW > 1].sum(), rel=1e-4)
    with pytest.raises(hpsim.InputError, match="sign is needed"):
        cooled(measured=log(power_kw=KW - 1))


def test_the_return_must_be_warmer_than_the_supply():
    with pytest.raises(hpsim.InputError, match="return_c must be above supply_c"):
        cooled(monthly_kwh=MONTHS, return_c=10)
