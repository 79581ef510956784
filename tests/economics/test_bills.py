import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.economics.bills import Meter, metered_bill
from hpsim.economics.settings import Carrier

# It starts on a Monday in the middle of a month.
TIMES = pd.date_range("2001-01-15", periods=8760, freq="h")
ONE_KW = np.full(8760, 1e3)


def bill(power_w=ONE_KW, step_h=1, **tariff):
    meter = Meter(TIMES, 1.0, step_h, (8760,) * (len(power_w) * step_h // 8760))
    return metered_bill(Carrier.model_validate({"price_per_kwh": 0} | tariff), power_w, meter)


@pytest.mark.parametrize(
    ("period", "hours"),
    [
        ({"months": [2]}, 28 * 24),
        ({"from_hour": 22, "to_hour": 6}, 365 * 8),
        ({"from_hour": 22, "to_hour": 0}, 365 * 2),
        ({"days": "weekends"}, 104 * 24),
        ({"months": [2], "days": "weekdays", "from_hour": 6, "to_hour": 22}, 20 * 16),
    ],
)
@pytest.mark.parametrize("step_h", [1, 24])
def test_a_period_has_its_own_price(period, hours, step_h):
    found = bill(ONE_KW[::step_h], step_h, price_per_kwh=1, time_of_use={"dear": {"price_per_kwh": 3} | period})
    assert found.energy_charge == pytest.approx(8760 + 2 * hours)


def test_demand_charges_are_on_the_peak_of_each_year_and_month():
    power_w = np.tile(ONE_KW, 2)
    power_w[[0, 8759]] = 13e3  # both in the first year's January
    assert bill(power_w, demand_charge_per_kw_year=100).demand_charge == pytest.approx(100 * (13 + 1) / 2)
    assert bill(power_w, demand_charge_per_kw_month=10).demand_charge == pytest.approx(10 * (13 + 23) / 2)


def test_a_subscription_is_paid_whatever_is_drawn():
    found = bill(subscribed_kw=73, demand_charge_per_kw_year=235, demand_charge_per_kw_month=1, fixed_charge_per_year=5)
    assert found.total == 73 * (235 + 12) + 5


@pytest.mark.parametrize(
    ("key", "warning"), [("subscribed_kw", "subscribes to 5 kW"), ("demand_charge_per_kw_year", "--step 1h")]
)
def test_a_bill_that_may_be_too_low_says_so(key, warning):
    (message,) = hpsim.run(hpsim.load("r107-standard", {f"economics.electricity.{key}": 5})).summary["warnings"]
    assert warning in message
