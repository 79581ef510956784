"""A year with simple stores: the lowest possible bill by a linear program, and the planner's. Tests use this too.

A heat pump gives at most 110 kW, and an electric heater the rest. Buying costs the spot price and a fee, and selling
earns the spot price. A year is a table by the hour, with heat_kw, cop, household_kw, pv_kw and spot_sek_per_kwh.
"""

import math
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import linprog

from hpsim.economics.bills import Meter
from hpsim.economics.tariffs import Electricity
from hpsim.physics.planning.problem import ELECTRICITY, HEATING, Demand
from hpsim.simulation.control.planner import Store, planned, prices_of

HEAT_PUMP_KW, FEE = 110.0, 0.70
TANK_KEPT, TANK_COP_SHARE = 0.995, 0.85
BATTERY_KW, BATTERY_EFFICIENCY = 25.0, 0.95


@dataclass(frozen=True)
class Case:
    """The sizes of the stores, and the charge on each month's highest hour."""

    year: pd.DataFrame
    tank_kwh: float = 0.0
    battery_kwh: float = 0.0
    peak_per_kw: float = 0.0

    def __getitem__(self, column: str) -> np.ndarray:
        return self.year[column].to_numpy(dtype=float, copy=True)

    def bill(self, tank_kw: np.ndarray | float = 0.0, battery_kw: np.ndarray | float = 0.0) -> float:
        """Return the bill with these flows into the stores."""
        made_kw = self["heat_kw"] + tank_kw
        pumped_kw = np.minimum(made_kw, HEAT_PUMP_KW)
        hotter_kw = np.maximum(tank_kw, 0.0) * (1 / TANK_COP_SHARE - 1)
        net_kw = (pumped_kw + hotter_kw) / self["cop"] + made_kw - pumped_kw
        net_kw += self["household_kw"] - self["pv_kw"] + battery_kw
        bought_kw = pd.Series(np.maximum(net_kw, 0.0))
        peaks_kw = bought_kw.groupby(self.year.index.month).max().sum()
        return float(net_kw @ self["spot_sek_per_kwh"] + FEE * bought_kw.sum() + self.peak_per_kw * peaks_kw)


def lowest_bill(case: Case) -> float:
    """Return the bill with perfect knowledge of the whole year."""
    hours, spot = len(case.year), case["spot_sek_per_kwh"]
    one, before = sparse.eye(hours), sparse.eye(hours, k=-1)
    drive = sparse.diags(1 / case["cop"])
    months = sparse.csr_matrix((np.ones(hours), (np.arange(hours), case.year.index.month - 1)), shape=(hours, 12))
    highest = {
        "pump": HEAT_PUMP_KW,
        "heater": math.inf,
        "fill": HEAT_PUMP_KW * bool(case.tank_kwh),
        "draw": math.inf,
        "tank": case.tank_kwh,
        "charge": BATTERY_KW * bool(case.battery_kwh),
        "discharge": BATTERY_KW,
        "battery": case.battery_kwh,
        "bought": math.inf,
        "sold": math.inf,
        "peak": math.inf,
    }
    sizes = dict.fromkeys(highest, hours) | {"peak": 12}

    def row(**terms):
        return sparse.hstack([terms.get(name, sparse.csr_matrix((hours, size))) for name, size in sizes.items()])

    def column(values):
        return np.concatenate([np.broadcast_to(values.get(name, 0.0), size) for name, size in sizes.items()])

    used = {"pump": drive, "fill": drive / TANK_COP_SHARE, "heater": one, "charge": one, "sold": one}
    balances = [
        row(pump=one, heater=one, draw=one),
        row(**used, discharge=-one, bought=-one),
        row(tank=one - TANK_KEPT * before, fill=-one, draw=one),
        row(battery=one - before, charge=-BATTERY_EFFICIENCY * one, discharge=one / BATTERY_EFFICIENCY),
    ]
    found = linprog(
        column({"bought": spot + FEE, "sold": -spot, "peak": case.peak_per_kw}),
        A_ub=sparse.vstack([row(pump=one, fill=one), row(bought=one, peak=-months)]),
        b_ub=np.repeat([HEAT_PUMP_KW, 0.0], hours),
        A_eq=sparse.vstack(balances),
        b_eq=np.concatenate([case["heat_kw"], case["pv_kw"] - case["household_kw"], np.zeros(2 * hours)]),
        bounds=np.column_stack([column({}), column(highest)]),
    )
    assert found.success, found.message
    return found.fun


def planned_flows(case: Case) -> np.ndarray:
    """Return the flows into the tank and the battery, as they are planned day by day."""
    heat_kw, drive, spot = case["heat_kw"], 1 / case["cop"], case["spot_sek_per_kwh"]
    tariff = Electricity(price_per_kwh=FEE, demand_charge_per_kw_month=case.peak_per_kw)
    prices = prices_of(tariff, Meter(case.year.index, 1.0, 1, (len(spot),)))._replace(buying=spot + FEE, selling=spot)
    pumped_kw = np.minimum(heat_kw, HEAT_PUMP_KW)
    net_kw = pumped_kw * drive + heat_kw - pumped_kw + case["household_kw"] - case["pv_kw"]
    demand = Demand(net_kw, net_kw, HEAT_PUMP_KW - heat_kw, 1 - drive, np.zeros(len(spot)))
    penalty = 1 / TANK_COP_SHARE - 1
    tank = Store(HEATING, case.tank_kwh, math.inf, heat_kw, kept_share=TANK_KEPT, drive=drive, penalty=penalty)
    battery = Store(ELECTRICITY, case.battery_kwh, BATTERY_KW, BATTERY_KW, BATTERY_EFFICIENCY)
    return planned(prices, demand, [tank, battery]).flow_kw


def made_up_year(days: int = 365) -> pd.DataFrame:
    """Return forty flats with solar panels, at prices that peak in the morning and the evening."""
    dice, hours = np.random.default_rng(1), np.arange(24 * days)
    winter, clock = np.cos(2 * np.pi * hours / 8760), 2 * np.pi * (hours % 24) / 24

    def drifting(spread: float) -> np.ndarray:
        return np.interp(hours, 24 * np.arange(days + 1), dice.normal(0, spread, days + 1))

    air_c = 7 - 10 * winter - 2.5 * np.cos(clock - 0.8) + drifting(4)
    sun = np.maximum(-np.cos(clock) - 0.5 * winter - 0.1, 0) * np.clip(0.5 + drifting(0.3), 0.05, 0.7)
    swing = 1 + 0.35 * np.cos(2 * clock - 3.6) - 0.35 * np.cos(clock) + dice.normal(0, 0.08, len(hours))
    columns = {
        "heat_kw": 11 + 3.6 * np.maximum(16 - air_c, 0),
        "cop": np.clip(3.4 + 0.06 * air_c, 2, 4.2),
        "household_kw": 11 + 4 * np.cos(clock - 4.7),
        "pv_kw": 50 * sun,
        "spot_sek_per_kwh": (0.4 + 0.15 * winter) * np.exp(drifting(0.5)) * swing,
    }
    return pd.DataFrame(columns, pd.date_range("2001", periods=len(hours), freq="h"))
