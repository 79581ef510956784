"""Twenty hourly years of 6 × 10 boreholes, beside pygfunction's load aggregation.

Both find the g-function afresh, by the same method. A hundred irregular holes are timed too.
They take turns, so that both meet the same machine.
"""

import math
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import pygfunction

import hpsim
from benchmarks.timing import Figure, in_turns, median_seconds, seconds_of
from hpsim.physics.borehole import g_function, resistance, response
from hpsim.validation.sources._ground_rig import dry_soil, rig

ROUNDS, YEARS = 3, 20
CONDUCTIVITY, CAPACITY = 2.0, 2e6
FIELD = {"rows": 6, "columns": 10, "spacing_m": 7.5, "length_m": 150.0, "buried_m": 4.0, "radius_m": 0.075}
GROUND_C = 12.0


def measure() -> list[Figure]:
    hours = np.arange(8760)
    load_w = 30e3 + 90e3 * np.cos(math.tau * hours / 8760) + 30e3 * np.cos(math.tau * hours / 24)
    field = {"type": "borehole_field", **FIELD, "soil": dry_soil(CONDUCTIVITY, CAPACITY), "ground_c": GROUND_C}
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "load.csv"
        pd.DataFrame({"hour": hours + 1, "extracted_w": load_w}).to_csv(file, index=False)
        scenario = hpsim.load(rig(field, {"measured": {"file": str(file)}, "flow_kg_per_s": 25.0}, years=YEARS))
        ours_c = _afresh(scenario).series["source.wall_c"].to_numpy()
        theirs_c = _aggregated_wall_c(load_w)
        their_s, our_s = in_turns([seconds_of(_aggregated_wall_c, load_w), seconds_of(_afresh, scenario)], ROUNDS)
        again_s = median_seconds(lambda: hpsim.run(scenario), 5)
        longer_s = min(seconds_of(_afresh, hpsim.load(scenario, {"simulation.years": 10 * YEARS}))() for _ in range(2))
        large = hpsim.load(scenario, {"components.source.rows": 25, "components.source.columns": 40})
        large_s = seconds_of(_afresh, large)()
    return [
        Figure("pygfunction", "s", their_s),
        Figure("hpsim", "s", our_s),
        Figure("hpsim is faster by", "times", their_s / our_s, at_least=4),
        Figure("Mean difference of the wall's temperature", "K", float(np.abs(ours_c - theirs_c).mean()), at_most=0.5),
        Figure("hpsim again, with the g-function kept", "s", again_s),
        Figure("200 years over 20 years", "times", longer_s / our_s, at_most=10),
        Figure("20 years of 1,000 holes", "s", large_s),
        *_irregular(),
    ]


def _irregular() -> list[Figure]:
    """Time 25 years of 100 holes that stray from a grid, beside pygfunction's g-function and beside the grid."""
    grid_m = 7.5 * np.array([(column, row) for column in range(10) for row in range(10)])
    places_m = grid_m + np.random.default_rng(1).uniform(-2.0, 2.0, grid_m.shape)
    hole = {key: FIELD[key] for key in ("length_m", "buried_m", "radius_m")}
    field = {"type": "borehole_field", **hole, "soil": dry_soil(CONDUCTIVITY, CAPACITY), "ground_c": GROUND_C}
    placed, rectangle = (
        hpsim.load(rig(field | where, {"constant_kw": 30.0, "flow_kg_per_s": 40.0}, years=25))
        for where in ({"positions_m": places_m.tolist()}, {"rows": 10, "columns": 10, "spacing_m": 7.5})
    )
    theirs = pygfunction.borefield.Borefield(*hole.values(), *places_m.T)
    times_s = np.geomspace(3600.0, 25 * 8760 * 3600.0, 40)
    values = []

    def find_theirs(method: str) -> None:
        values.append(theirs.evaluate_g_function(CONDUCTIVITY / CAPACITY, times_s, method=method)[-1])

    hpsim.run(rectangle)
    their_s, first_s = seconds_of(find_theirs, "similarities")(), seconds_of(_afresh, placed)()
    fall_k = GROUND_C - hpsim.run(placed).series["source.wall_c"].iloc[-1]
    their_fall_k = 30e3 / (100 * FIELD["length_m"]) * values[0] / (math.tau * CONDUCTIVITY)
    hpsim.run(rectangle)
    later_s, rectangle_s = in_turns([seconds_of(hpsim.run, placed), seconds_of(hpsim.run, rectangle)], ROUNDS)
    return [
        Figure("25 years of 100 irregular holes, the first time", "s", first_s),
        Figure("That over pygfunction's g-function by similarities", "times", first_s / their_s, at_most=1),
        Figure("Later, over a rectangle", "times", later_s / rectangle_s, at_most=2),
        Figure("Difference from pygfunction after 25 years", "%", 100 * abs(fall_k / their_fall_k - 1), at_most=1.5),
    ]


def _afresh(scenario: hpsim.Scenario) -> hpsim.Result:
    for kept in (g_function._ends_and_neighbours, g_function._irregular, response._fit, resistance.multipole_filling):
        kept.cache_clear()
    return hpsim.run(scenario)


def _aggregated_wall_c(load_w: np.ndarray) -> np.ndarray:
    """Step the wall's temperature by the method of Claesson and Javed, as pygfunction's manual does."""
    rows, columns, spacing_m, length_m, buried_m, radius_m = FIELD.values()
    field = pygfunction.borefield.Borefield.rectangle_field(
        rows, columns, spacing_m, spacing_m, length_m, buried_m, radius_m
    )
    loads_w_per_m = np.tile(load_w, YEARS) / (rows * columns * length_m)
    history = pygfunction.load_aggregation.ClaessonJaved(3600.0, 3600.0 * len(loads_w_per_m))
    values = field.evaluate_g_function(CONDUCTIVITY / CAPACITY, history.get_times_for_simulation())
    history.initialize(values / (math.tau * CONDUCTIVITY))
    wall_c = np.empty(len(loads_w_per_m))
    for hour, load_w_per_m in enumerate(loads_w_per_m):
        history.next_time_step(3600.0 * (hour + 1))
        history.set_current_load(load_w_per_m)
        wall_c[hour] = GROUND_C - history.temporal_superposition()
    return wall_c
