"""A compact exchanger: fins in an upright tube in the lake (Norin, Strååt and Tarkowski 1980, appendix 4)."""

from typing import Any

from hpsim.design.fins.case import Fins
from hpsim.documents.words import say
from hpsim.errors import SettingError
from hpsim.physics.fluids.pipe_flow import LAMINAR_REYNOLDS
from hpsim.physics.fluids.water import DENSEST_WATER_C, WATER_DENSITY_KG_PER_M3
from hpsim.physics.lake import cold_water


def water_cooled_by(case: Fins, cooling_k: float) -> cold_water.Water:
    """Return the water's properties halfway through its cooling."""
    return cold_water.water_at(case.water_c - 0.5 * cooling_k)


def heat_kw(case: Fins, cooling_k: float) -> float:
    """Return the heat that the exchanger takes at a cooling of the water."""
    per_m2 = cold_water.fin_tube_w_per_m2(water_cooled_by(case, cooling_k), case.tube_length_m, cooling_k)
    return case.flow_area_m2 * per_m2 / 1e3


def most_cooling_k(case: Fins) -> float:
    """Return the cooling at which the fins reach 0 °C, or the water its greatest density."""
    to_freezing_k = case.water_c * cold_water.fin_cooling_share()
    return min(to_freezing_k, case.water_c - DENSEST_WATER_C) if case.water_c > DENSEST_WATER_C else to_freezing_k


def size_fins(case: Fins) -> dict[str, Any]:
    """Return the fins' temperature and spacing for the heat."""
    from scipy.optimize import brentq

    if case.fin_length_m > case.tube_length_m:
        raise SettingError("fin_length_m", f"must be at most the tube's length, {case.tube_length_m:g} m.")
    most_k = most_cooling_k(case)
    if (most_kw := heat_kw(case, most_k)) < case.heat_kw:
        limit = "the water, at 4 °C, stops sinking" if most_k == case.water_c - DENSEST_WATER_C else "the fins freeze"
        raise SettingError(
            "heat_kw",
            f"is above the {most_kw:.3g} kW at which {limit}. Lower it, or give the exchanger "
            f"{case.flow_area_m2 * case.heat_kw / most_kw:.3g} m² or more of flow area.",
        )
    cooling_k = brentq(lambda k: heat_kw(case, k) - case.heat_kw, 0.0, most_k)
    water, difference_k = water_cooled_by(case, cooling_k), cooling_k / cold_water.fin_cooling_share()
    speed = cold_water.fin_speed_m_per_s(water, case.tube_length_m, cooling_k)
    gap_m = cold_water.fin_gap_m(water, case.fin_length_m, speed)
    turbulent = speed * 2.0 * gap_m * WATER_DENSITY_KG_PER_M3 / water.viscosity_pa_s > LAMINAR_REYNOLDS
    return {
        "fin_c": case.water_c - difference_k,
        "fin_difference_k": difference_k,
        "water_cooling_k": cooling_k,
        "fin_gap_mm": gap_m * 1e3,
        "fin_surface_m2": 2.0 * case.flow_area_m2 * case.fin_length_m / gap_m,
        "speed_m_per_s": speed,
        "water_flow_l_per_s": speed * case.flow_area_m2 * 1e3,
        "flow_direction": say("down") if case.water_c > DENSEST_WATER_C else say("up"),
        "most_heat_kw": most_kw,
        "warnings": [say("The flow between the fins is not laminar, as this method assumes.")] if turbulent else [],
    }
