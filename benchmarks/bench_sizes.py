"""The cost of the size that a search finds, above the best of a grid.

A grid over the whole of the ranges shows whether the search is in the right place, and a fine one round the best of
both shows how near it came.
"""

import numpy as np

import hpsim
from benchmarks.timing import Figure
from hpsim.studies.question import Question, own

FLATS = [f"flats-{each}" for each in ("air", "boreholes", "lake", "ice-store", "ice-tank")]
PLANTS = (*FLATS, "school:rock", "school:soil")
# The points along each range of a grid, by the number of ranges, and the share of a range that the fine one covers.
POINTS = {1: 21, 2: 7, 3: 5}
FINE = 0.12


def measure() -> list[Figure]:
    return [Figure(name, "%", 100 * _above_the_grids(hpsim.load(name)), 1) for name in PLANTS]


def _above_the_grids(scenario: hpsim.Scenario) -> float:
    question, found = own(scenario), hpsim.size(scenario).summary
    answer = found["summary"][question.cost], found["settings"]
    best = min(answer, _best_of_grid(scenario, question, question.vary), key=lambda each: each[0])
    near = {}
    for key, (low, high) in question.vary.items():
        reach = max(0.5 * FINE * (high - low), 1)
        near[key] = max(low, best[1][key] - reach), min(high, best[1][key] + reach)
    return answer[0] / min(best[0], _best_of_grid(scenario, question, near)[0]) - 1


def _best_of_grid(scenario: hpsim.Scenario, question: Question, ranges: dict) -> tuple[float, dict]:
    grid = {}
    for key, ends in ranges.items():
        values = np.linspace(*ends, POINTS[len(ranges)])
        grid[key] = np.unique(values.round().astype(int)) if type(scenario.setting(key)) is int else values
    rows = hpsim.sweep(scenario, grid).to_dict("records")
    kept = [row for row in rows if all(limit.is_kept(row) for limit in question.limits)]
    best = min((row for row in kept if np.isfinite(row[question.cost])), key=lambda row: row[question.cost])
    return best[question.cost], best
