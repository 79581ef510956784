"""The smallest, largest or cheapest design that keeps its limits."""

import math
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

from hpsim.documents.words import say
from hpsim.errors import InputError, SimulationError
from hpsim.scenario.model import Scenario
from hpsim.scenario.sizing import SITE_COST, USUAL_COST
from hpsim.studies import searching, sketching
from hpsim.studies.axes import axes_of, space_of
from hpsim.studies.cold_year import COLUMN, ColdYear, held, note_on
from hpsim.studies.limits import Limit, raised
from hpsim.studies.question import Question
from hpsim.studies.rows import Row, Study, flat, table_of
from hpsim.studies.running.runner import Runs
from hpsim.studies.searching import Point, Verdict, best_of, verdict_of
from hpsim.studies.variants import Variants, column_of

# Up to so many designs are all tried: of ranges, and of nothing but lists, whose neighbours may be far from alike.
FEW, FEW_LISTED = 20, 250
# How far from the answer the neighbours lie that are run only to be shown, as a share of each range.
SHOWN_STEP = 0.06


class NoDesignError(InputError):
    """None of the designs that a search tried keeps the limits.

    ``limits`` are those that stood in the way, and ``nearest`` has the cells of the design that came nearest.
    """

    def __init__(self, message: str, limits: Sequence[Limit] = (), nearest: Row | None = None) -> None:
        super().__init__(message)
        self.limits, self.nearest = list(limits), nearest or {}


def sized(variants: Variants, question: Question, runner: Runs, is_shown: bool = True) -> tuple[Scenario, Study]:
    """Return the design that was found, and the answer. If its table ``is_shown``, that has the neighbours too."""
    vary, find, limits, cost = question
    objective = cost if find == "cheapest" else None
    axes, example = axes_of(variants, vary, ordered=not objective)
    search = _Search(variants, runner, axes, limits, objective, cold := ColdYear.of(example))
    counts, is_settled = [len(values) for values in axes.values()], True
    if not objective:
        searching.outermost(counts[0], search.judge, find == "largest")
    elif math.prod(counts) <= (FEW if any(isinstance(each, tuple) for each in vary.values()) else FEW_LISTED):
        search.judge(list(product(*map(range, counts))))
    elif shortened := sketching.sketch_settings(example, list(vary)):
        space = space_of(variants, axes)
        sketches = _Search(variants, runner, axes, limits, objective, cold, shortened)
        is_settled = sketching.cheapest(space, sketches.judge, search.judge)
        search.judge(space.around(best_of(search.verdicts), SHOWN_STEP) if is_shown else [])
    else:
        is_settled = searching.cheapest(space_of(variants, axes), search.judge, {})
    kept = sorted(point for point, verdict in search.verdicts.items() if verdict[0] == 0)
    if not kept:
        raise search.refusal()
    best = best_of(search.verdicts) if objective else kept[-1 if find == "largest" else 0]
    next_point = (best[0] + (1 if find == "largest" else -1),)
    beyond = None if objective else search.rows.get(next_point)
    table = table_of([search.rows[point] for point in sorted(search.rows)])
    table.insert(len(axes), "keeps_limits", [search.verdicts[point][0] == 0 for point in sorted(search.rows)])
    row, columns = search.rows[best], [column_of(key) for key in axes]
    if cold:
        row = row | {"notes": [*row["notes"], note_on(cold.winters)]}
        for figure in {limit.figure: None for limit in limits if limit.figure}:
            table[COLUMN + figure] = [search.held.get(point, {}).get(figure) for point in sorted(search.rows)]
    summary = {
        "name": row["name"],
        "find": find,
        "cost": objective,
        "cold_year": cold and cold.winters,
        **_judged(row, search.held[best], columns, limits),
        "beyond": beyond
        and _judged(beyond, search.held.get(next_point, {}), columns, limits) | {"error": beyond["error"]},
        "designs_tried": len(table),
        "warnings": [*_at_ends(best, axes, vary, find), *_doubts(list(search.rows.values()), is_settled)],
        "summary": {key: value for key, value in row.items() if key not in (*columns, "error")},
    }
    return variants.scenario(search.settings(best)), Study(summary, table)


class _Search:
    """Runs the designs that a search asks for, each once, and remembers them.

    ``held`` has, for each design that ran, the cells that the limits are held to. All designs have ``shared``.
    """

    def __init__(
        self,
        variants: Variants,
        runner: Runs,
        axes: dict[str, Sequence[Any]],
        limits: Sequence[Limit],
        cost: str | None,
        cold: ColdYear | None,
        shared: Row | None = None,
    ):
        self._variants, self._runner, self._cold = variants, runner, cold
        self._axes, self._limits, self._cost, self._shared = axes, limits, cost, shared or {}
        self._figures = [name for name in (cost, *(limit.figure for limit in limits)) if name]
        self.rows: dict[Point, Row] = {}
        self.held: dict[Point, Row] = {}
        self.verdicts: dict[Point, Verdict] = {}

    def settings(self, point: Point) -> Row:
        return {key: values[place] for (key, values), place in zip(self._axes.items(), point, strict=True)}

    def judge(self, points: Sequence[Point]) -> list[Verdict]:
        new = [point for point in dict.fromkeys(points) if point not in self.rows]
        designs = [self.settings(point) | self._shared for point in new]
        runs = [*self._variants.each(designs), *(map(self._cold.variant, designs) if self._cold else ())]
        rows = dict(self._runner.rows(runs, self._figures))
        for number, point in enumerate(new):
            row, cold = rows[number], rows.get(len(new) + number)
            if cold and cold["error"] and not row["error"]:
                row = cold | {"error": f"In the cold year: {cold['error']}"}
            if not row["error"]:
                self.held[point] = held(row, cold, self._limits) if cold else flat(row)
            self.rows[point] = row
            self.verdicts[point] = self._verdict(point)
        return [self.verdicts[point] for point in points]

    def _verdict(self, point: Point) -> Verdict:
        failed = (math.inf,) * (2 + len(self._limits))
        if point not in self.held:
            return failed
        cells = flat(self.rows[point])
        if self._cost in (USUAL_COST, "annual_cost", SITE_COST) and cells["currency"] is None:
            raise InputError(
                "The scenario has no prices, so nothing is cheapest. Add [economics], or name another cost."
            )
        if (cost := cells.get(self._cost) if self._cost else 0.0) is None:
            return failed
        return verdict_of(cost, [limit.margin(self.held[point]) for limit in self._limits])

    def refusal(self) -> Exception:
        """Return the error that says why no design will do."""
        ran = {point: self.held[point] for point in sorted(self.held)}
        if not ran:
            return SimulationError(f"Every design failed. The first: {self.rows[min(self.rows)]['error']}")

        def miss(limit: Limit, point: Point) -> str:
            place = ", ".join(f"{key} = {value}" for key, value in self.settings(point).items())
            return f"at {place}, where {shortfall(limit, ran[point])}"

        tried = f"tried in a winter as cold as one in {self._cold.winters}" if self._cold else "tried"
        start = f"None of the {len(self.rows)} designs {tried} keeps"
        for limit in self._limits:
            nearest = min(ran, key=lambda point: limit.excess(ran[point]))
            if not limit.is_kept(ran[nearest]):
                return NoDesignError(
                    f"{start} the limit {limit.text}. The nearest is {miss(limit, nearest)}. "
                    "Widen the range, or change the plant or the limit.",
                    [limit],
                    ran[nearest],
                )
        nearest = min(ran, key=self.verdicts.__getitem__)
        if broken := [limit for limit in self._limits if not limit.is_kept(ran[nearest])]:
            return NoDesignError(
                f"{start} {' and '.join(limit.text for limit in self._limits)} together, though each is kept by some. "
                f"The nearest fails {broken[0].text} {miss(broken[0], nearest)}. Change the plant, or ease a limit.",
                [limit for limit in self._limits if not all(map(limit.is_kept, ran.values()))],
                ran[nearest],
            )
        remedy = "Name another cost. A run has costs only if it has prices and no simulation.period."
        return InputError(f"No design that keeps the limits has a value for {self._cost}. {remedy}")


def shortfall(limit: Limit, cells: Row) -> str:
    """Word how a run breaks a limit."""
    if limit.figure is None:
        when = "of the period" if cells.get("period") else "a year"
        return " and ".join(f"{flag} is raised on {days:.3g} days {when}" for flag, days in raised(cells).items())
    value = limit.value(cells)
    return f"{limit.figure} {'has no value' if value is None else f'is {value:.6g}'}"


def _judged(row: Row, cells: Row, columns: Sequence[str], limits: Sequence[Limit]) -> Row:
    return {
        "settings": {column: row[column] for column in columns},
        "limits": [
            {"limit": limit.text, "value": limit.value(cells), "kept": limit.is_kept(cells)}
            for limit in (() if row["error"] else limits)
        ],
    }


def _at_ends(best: Point, axes: Mapping[str, Sequence[Any]], vary: Mapping[str, Any], find: str) -> Iterable[str]:
    for (key, values), place in zip(axes.items(), best, strict=True):
        ends = {"largest": [len(values) - 1], "smallest": [0]}.get(find, [0, len(values) - 1])
        if place in ends and (find != "cheapest" or isinstance(vary[key], tuple)):
            yield say(
                "{key} is at the end of its range, {value:g}. A wider range may hold a better design.",
                key=key,
                value=values[place],
            )


def _doubts(rows: Sequence[Row], is_settled: bool) -> Iterable[str]:
    if errors := sorted(row["error"] for row in rows if row["error"]):
        yield say(
            "{count} of the designs tried could not be run. One of them: {error}", count=len(errors), error=errors[0]
        )
    if not is_settled:
        yield say(
            "The search did not settle, so a cheaper design may exist. Vary fewer settings, or narrow the ranges."
        )
