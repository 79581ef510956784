"""The ground loop beside EnergyPlus's, under the same weather and load, and beside itself on a finer grid."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import hpsim
from hpsim.units import HOURS_PER_DAY
from hpsim.validation.check import Check, data_with, lacking, near, of_basis, of_kind, rms
from hpsim.validation.sources._ground_rig import dry_soil, rig

TITLE = "A ground loop: the horizontal trench of EnergyPlus 25.2"

RESULTS, WEATHER = "measured/b_trench_energyplus.csv", "measured/d_denver_tmy3.epw"
WINTER_MONTHS = (12, 1, 2)
# EnergyPlus's soil is 30 % water, and conducts the same when frozen. It has no snow.
LOOP = {
    "type": "ground_loop",
    "hose_length_m": 400.0,
    "spacing_m": 1.0,
    "depth_m": 1.2,
    "hose": {"extends": "pe-40", "conductivity_w_per_m_k": 0.4},
    "soil": dry_soil(1.5, 2.52e6) | {"latent_heat_j_per_m3": 100e6, "frozen_heat_capacity_j_per_m3_k": 1.83e6},
    "snow_share": 0.0,
}
FLOW_KG_PER_S = 0.53


def checks() -> Iterator[Check]:
    yield from of_basis("blind", of_kind("simulated", _beside_energyplus()))
    yield _halved_cells()


def trench_scenario(loads: Path, weather: Path) -> dict[str, Any]:
    """Return the second year of the loop under a file's column ``extracted_w``."""
    supply = {"measured": {"file": str(loads), "column": "extracted_w"}, "flow_kg_per_s": FLOW_KG_PER_S}
    return rig(LOOP, supply, warmup_years=1) | {"weather": {"file": str(weather)}}


def _beside_energyplus() -> Iterator[Check]:
    item = "EnergyPlus: mean brine from December to February, °C"
    if not (data := data_with(RESULTS, WEATHER)):
        yield lacking(item, RESULTS, WEATHER, origin="EnergyPlus's trench under Denver's TMY3 year")
        return
    ours_c = hpsim.run(trench_scenario(data / RESULTS, data / WEATHER)).series["source.fluid_c"]
    theirs_c = pd.read_csv(data / RESULTS)[["brine_in_c", "brine_out_c"]].mean(axis=1).to_numpy()
    winter = np.isin(ours_c.index.month, WINTER_MONTHS)
    ours_daily, theirs_daily = (np.reshape(each, (-1, HOURS_PER_DAY)).mean(axis=1) for each in (ours_c, theirs_c))
    note = (
        f"Nothing is fitted. Daily means differ by {rms(ours_daily - theirs_daily):.1f} K RMS. The coldest day is "
        f"{ours_daily.min():.1f} against {theirs_daily.min():.1f} °C, and the warmest {ours_daily.max():.1f} against "
        f"{theirs_daily.max():.1f} °C."
    )
    yield near(item, theirs_c[winter].mean(), ours_c[winter].mean(), absolute=1.5, note=note)


def _halved_cells() -> Check:
    def coldest_c(refinement: int) -> float:
        scenario = hpsim.load("villa-ground-loop", {"components.loop.ground_refinement": refinement})
        return hpsim.run(scenario).summary["components"]["loop"]["lowest_fluid_c"]

    note = "The ready scenario villa-ground-loop, against itself with cells of half the size."
    return near("Grid: coldest mean brine, °C", coldest_c(2), coldest_c(1), absolute=0.3, note=note)
