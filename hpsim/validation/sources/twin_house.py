"""The building against 41 days of room temperatures in twin house N2 of Fraunhofer IBP in Holzkirchen.

The measurements were made for IEA EBC Annex 58. They and the house are known through the AixLib library
(RWTH-EBC/AixLib), and are not shipped with hpsim.
"""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import hpsim
from hpsim.studies.calibrating.calibration import Calibration
from hpsim.validation.check import Check, data_with, lacking, near, not_reproducible, of_basis, of_kind

TITLE = "Fraunhofer IBP's measurements in a twin house, 2013"

FILE = "measured/d_twin_house.csv"
CLOCK = {"time_zone": "+01:00", "stamps": "end"}
SIDE_M2 = 10 * 2.6
WINDOWS_M2 = {"north": 1.89, "east": 1.89, "south": 9.66, "west": 3.78}
WALL_U_W_PER_M2_K = {"north": 0.20, "east": 0.19, "south": 0.20, "west": 0.28}
VOLUME_M3 = 212.0
ROOM = "house.room_c"
UNKNOWN = {"components.house.bridges_w_per_k": (0.0, 100.0), "components.house.capacity_j_per_m2_k": (1e5, 2e6)}
LIMIT_K = 0.8
FITTED = "Fitted: RMSE of the room temperature, K"


def checks() -> Iterator[Check]:
    data = data_with(FILE)
    return of_kind("measured", _compared(data / FILE) if data else [lacking(FITTED, FILE)])


def calibration(path: Path) -> Calibration:
    """Fit the thermal bridges and the heat capacity to the room temperature."""
    return hpsim.calibrate(tables(path), {"file": path, **CLOCK}, {ROOM: "room_mean_c"}, UNKNOWN)


def _compared(path: Path) -> Iterator[Check]:
    fit = calibration(path).summary
    errors = fit["errors"][ROOM]
    fitted, left_out = errors["after"], errors["left_out_after"]
    blind = [errors["before"], errors["left_out_before"]]
    hours = sum(each["readings"] for each in blind)
    blind_k = math.sqrt(sum(each["readings"] * each["rmse"] ** 2 for each in blind) / hours)
    reason = f"{hours} hours, with the standard's heavy class. The source does not give the thermal bridges."
    item = "Blind: RMSE of the room temperature, K"
    yield from of_basis("blind", [not_reproducible(item, 0.0, blind_k, "inputs_missing", reason)])

    bridges_w_per_k, capacity_j_per_m2_k = (fit["settings"][key] for key in UNKNOWN)
    note = (
        f"The first {fitted['readings']} hours chose thermal bridges of {bridges_w_per_k:.0f} W/K and a heat capacity "
        f"of {capacity_j_per_m2_k / 1e3:.0f} kJ/K for each m² of floor."
    )
    yield near(FITTED, 0.0, fitted["rmse"], LIMIT_K, note=note)
    note = f"The last {left_out['readings']} hours."
    yield near("Fitted: RMSE in the hours left out of the fit, K", 0.0, left_out["rmse"], LIMIT_K, note=note)


def tables(path: Path) -> dict[str, Any]:
    """Return the ground floor as its documents describe it, driven by the measured heat, air and neighbours."""

    def logged(column: str) -> dict[str, Any]:
        return {"file": path, "column": column, **CLOCK}

    house = {
        "type": "building",
        "floor_area_m2": VOLUME_M3 / 2.6,
        "volume_m3": VOLUME_M3,
        "mass": "heavy",
        "start_c": 30,
        "window_u_w_per_m2_k": 1.2,
        "g_value": 0.62,
        "frame_share": 0.3,
        "absorptance": 0.23,
        "ground_albedo": 0.23,
        # The south blinds were down throughout.
        "windows": {side: {"area_m2": m2, "shading": float(side == "south")} for side, m2 in WINDOWS_M2.items()},
        "walls": {
            side: {"area_m2": SIDE_M2 - WINDOWS_M2[side], "u_w_per_m2_k": u_value}
            for side, u_value in WALL_U_W_PER_M2_K.items()
        },
        "roofs": {"ceiling": {"area_m2": 100, "u_w_per_m2_k": 0.28, "measured": logged("attic_c")}},
        "floors": {"floor": {"area_m2": 100, "u_w_per_m2_k": 0.28, "measured": logged("cellar_c")}},
        "infiltration_per_h": 1.62 / 20,  # from the pressure test at 50 Pa, by the usual rule
        "ventilation_per_h": 120 / VOLUME_M3,
        "measured_supply_air": logged("supply_air_c"),
        "measured_gains": logged("heat_w"),
        "gains_radiant_share": 0.3,
    }
    columns = {
        "air_temperature": "air_c",
        "direct_irradiance": "beam_horizontal_w_per_m2",
        "diffuse_irradiance": "diffuse_horizontal_w_per_m2",
        "longwave": "sky_longwave_w_per_m2",
    }
    return {
        "weather": {"file": path, "latitude_deg": 47.874, "longitude_deg": 11.728, "columns": columns, **CLOCK},
        "simulation": {"period": "2013-08-21..2013-09-30", "step": "1h"},
        "components": {"house": house},
    }
