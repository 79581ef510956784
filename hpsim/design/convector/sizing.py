"""The area for a duty from the measured tables, and what a windy place is worth (section 5.4)."""

import math
from typing import Any

from hpsim.catalogue.convector import Convector
from hpsim.catalogue.entry import entries
from hpsim.design.convector.case import ConvectorCase
from hpsim.documents.words import say
from hpsim.physics.convector.air_tube import wind_share
from hpsim.physics.convector.conductance import FILLED_IN, MEASURED, OUTSIDE, table_basis, table_k_w_per_m2_k
from hpsim.physics.fluids.pipe_flow import exchanged_w
from hpsim.physics.machines.characteristic import CONDENSER_APPROACH_K, EVAPORATOR_APPROACH_K
from hpsim.physics.machines.cop_models import carnot_cop

BASES = {MEASURED: say("measured"), FILLED_IN: say("filled in"), OUTSIDE: say("outside")}
# Assumed: the height and shelter of usual places, the most sheltered first.
PLACES = {
    say("Under the eaves"): (2.5, 0.8),
    say("By a wall"): (2.0, 0.5),
    say("In the garden"): (2.0, 0.0),
    say("On the roof"): (7.0, 0.0),
}


def log_mean_k(case: ConvectorCase) -> float:
    """Return the log-mean difference between air and brine (eq. 2.2)."""
    return -case.rise_k / math.log1p(-case.rise_k / (case.air_c - case.brine_c))


def models(case: ConvectorCase) -> dict[str, Convector]:
    """Return the catalogue's types, and the case's own if it is none of them."""
    known = {name: Convector.model_validate(name) for name in entries(Convector.shelf)}
    return known if case.model in known.values() else known | {say("your own"): case.model}


def size(case: ConvectorCase, model: Convector, wind_m_per_s: float) -> dict[str, Any]:
    """Return a type's k, with the range that was measured, and the area that the duty needs."""
    table, frost_mm = model.table(case.estimate), case.frost_on_mm(model)
    k = table_k_w_per_m2_k(table, wind_m_per_s, frost_mm)
    area_m2 = case.heat_kw * 1e3 / (k * log_mean_k(case))
    return {
        "frost_mm": frost_mm,
        "k_w_per_m2_k": k,
        "low_w_per_m2_k": table_k_w_per_m2_k(model.table("low"), wind_m_per_s, frost_mm),
        "high_w_per_m2_k": table_k_w_per_m2_k(model.table("high"), wind_m_per_s, frost_mm),
        "basis": BASES[OUTSIDE if frost_mm > model.frost_mm[-1] else table_basis(table, wind_m_per_s, frost_mm)],
        "area_m2": area_m2,
        "units": math.ceil(area_m2 / model.area_m2 - 1e-9),
    }


def places(case: ConvectorCase) -> list[dict[str, Any]]:
    """Return what the area that was sized gives in each place, at the same heat and flow of brine."""
    area_m2, heat_w = size(case, case.model, case.wind_m_per_s)["area_m2"], case.heat_kw * 1e3
    rows: list[dict[str, Any]] = []
    for place, (height_m, shelter) in PLACES.items():
        wind_m_per_s = case.station_wind_m_per_s * wind_share(height_m, case.terrain, shelter)
        there = size(case, case.model, wind_m_per_s)
        brine_c = case.air_c - heat_w / exchanged_w(heat_w / case.rise_k, there["k_w_per_m2_k"] * area_m2, 1.0)
        ideal = carnot_cop(brine_c - EVAPORATOR_APPROACH_K, case.supply_c + CONDENSER_APPROACH_K)
        rows.append(
            {"place": place, "wind_m_per_s": wind_m_per_s}
            | {key: there[key] for key in ("k_w_per_m2_k", "basis", "area_m2")}
            | {"brine_c": brine_c, "heat_factor": case.carnot_share * ideal}
        )
    for row in rows:
        row["electricity_saved_percent"] = 100.0 * (1.0 - rows[0]["heat_factor"] / row["heat_factor"])
    return rows
