"""Runs a comparison. It is one contest among the plants, or one in each of several climates."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress, islice
from typing import Any, Self

import pandas as pd

from hpsim.documents.settings import words
from hpsim.documents.words import say
from hpsim.engine.compiling.ahead import Compilers
from hpsim.engine.component import Component
from hpsim.engine.plant import about
from hpsim.engine.ports import HeatLoad
from hpsim.errors import InputError
from hpsim.projects.loading import plants_in
from hpsim.scenario.loading import Source
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.running import simulate
from hpsim.studies.comparing import ranking
from hpsim.studies.comparing.assumptions import Assumption, assumption_of
from hpsim.studies.comparing.chances import USUAL_SAMPLES, Chances, chances_of
from hpsim.studies.comparing.plants import Plant, as_written, at_best_sizes, names_of
from hpsim.studies.comparing.ruling_out import judge
from hpsim.studies.question import Question, own
from hpsim.studies.risk import check_samples
from hpsim.studies.rows import Row, table_of
from hpsim.studies.running.runner import Runner, RunOptions
from hpsim.studies.variants import WeatherSource
from hpsim.weather.model import Weather


@dataclass(frozen=True)
class Request:
    """What is asked beyond the plants as they are written."""

    size: bool = False
    climates: Iterable[WeatherSource] = ()
    uncertain: Mapping[str, Any] = field(default_factory=dict)
    samples: int = USUAL_SAMPLES
    seed: int = 0


@dataclass(frozen=True, eq=False)
class Contest:
    """The plants in one climate, which has a name if there are several. ``sized`` tells that sizing was asked for.

    Of a ``project``, the first plant is today's and the others are its options.
    """

    plants: Sequence[Plant]
    climate: str | None = None
    sized: bool = False
    chances: Chances | None = None
    project: Scenario | None = None

    @cached_property
    def names(self) -> list[str]:
        return names_of(self.plants)

    @cached_property
    def figures(self) -> list[Row]:
        """Each plant's own summary."""
        return [plant.summary for plant in self.plants]

    @cached_property
    def ranks(self) -> list[int | None]:
        return ranking.ranks(self.figures)

    @cached_property
    def order(self) -> list[int]:
        """The plants' numbers, from the cheapest to those without a rank."""
        return sorted(range(len(self.plants)), key=lambda number: self.ranks[number] or len(self.plants) + 1)

    @cached_property
    def has_one_reference(self) -> bool:
        """Whether all paybacks are against the same plant at the same prices."""
        references = [reference_terms(plant.scenario) for plant in self.plants]
        known = [each for each in references if each is not None]
        return bool(self.project) or all(each == known[0] for each in known)

    @cached_property
    def shared_warnings(self) -> list[str]:
        """The warnings that concern all of the plants."""
        loads = [_loads_of(plant.scenario) for plant in self.plants]
        found = list(ranking.differences(self.figures, bool(self.project) and all(each == loads[0] for each in loads)))
        if not self.has_one_reference:
            found.append(say("The plants have different reference plants, so their paybacks cannot be compared."))
        if self.project:
            found += _mixed_prices(self.plants[1:], self.names[1:])
        if self.sized and not any(plant.sizing or plant.doubts or plant.unkept for plant in self.plants):
            found.append(say("No plant has a [sizing] table, so all are compared as they are written."))
        return [*found, *(self.chances.warnings if self.chances else ())]

    @property
    def warnings(self) -> list[str]:
        """The warnings of the comparison itself, as against those of its runs."""
        named = zip(self.names, self.plants, strict=True)
        return [*self.shared_warnings, *(about(name, doubt) for name, plant in named for doubt in plant.doubts)]

    def summaries(self) -> list[Row]:
        """Return each plant's summary with its standing among the others."""
        reasons, summaries = ranking.not_ranked(self.figures), []
        for number, plant in enumerate(self.plants):
            summary: Row = plant.summary | {"rank": self.ranks[number], "not_ranked": reasons[number]}
            summary["warnings"] = [*summary["warnings"], *plant.doubts, *self.shared_warnings]
            if self.climate is not None:
                summary["climate"] = self.climate
            if self.sized:
                kept = ("settings", "limits", "designs_tried", "cold_year")
                summary["sizing"] = plant.sizing and {key: plant.sizing.summary[key] for key in kept}
            summaries.append(summary | (self.chances.summary(number, self.names) if self.chances else {}))
        return summaries


@dataclass(frozen=True)
class _Entrants:
    """The scenarios of one contest, and for each whether a project has made it. ``project`` has made them all."""

    climate: str | None
    scenarios: list[Scenario]
    of_projects: list[bool]
    project: Scenario | None

    @classmethod
    def loaded(
        cls, sources: Sequence[Source], overrides: Mapping[str, Any] | None, climate: str | None, weather: WeatherSource
    ) -> Self:
        found = [plants_in(source, overrides, weather) for source in sources]
        scenarios = [each for _, plants in found for each in plants]
        of_projects = [bool(project) for project, plants in found for _ in plants]
        return cls(climate, scenarios, of_projects, found[0][0] if len(found) == 1 else None)


def compared(
    sources: Iterable[Source] | Source,
    overrides: Mapping[str, Any] | None,
    weather: WeatherSource,
    request: Request,
    options: RunOptions,
) -> list[Contest]:
    """Return a contest for each climate, or the only one. All scenarios are checked before any is run."""
    listed: list[Any] = [sources] if isinstance(sources, str | os.PathLike | Mapping | Scenario) else list(sources)
    if not listed:
        return []
    check_samples(request.samples, request.seed)
    weathers = _by_name(request.climates, weather)
    with _helpers(request, options) as (runner, compilers):
        groups = [_Entrants.loaded(listed, overrides, *each) for each in weathers.items()]
        if listed[0] is sources and not groups[0].project:
            raise TypeError("compare takes a project, or a list of scenarios")
        scenarios = [scenario for each in groups for scenario in each.scenarios]
        questions = [own(scenario) for scenario in scenarios] if request.size else None
        _assumptions(request, groups[0].scenarios)  # refuses those that cannot be used
        compilers.finish(_classes_in(scenarios))
        is_spread = bool(len(groups) > 1 or options.scheduler or options.progress)
        plants = iter(_plants(scenarios, questions, runner, is_spread))
        return [_contest(each, list(islice(plants, len(each.scenarios))), request, runner) for each in groups]


@contextmanager
def _helpers(request: Request, options: RunOptions) -> Iterator[tuple[Runner, Compilers]]:
    """Have other cores get ready, while this one loads the plants."""
    with Runner(options) as runner, Compilers(1 if options.scheduler else options.workers) as compilers:
        compilers.begin()
        runner.stand_by(helpers=int(request.size))
        yield runner, compilers


def _plants(
    scenarios: Sequence[Scenario], questions: Sequence[Question | None] | None, runner: Runner, is_spread: bool
) -> list[Plant]:
    """Run the scenarios, at their best sizes if there are questions. Unless the work ``is_spread``, it is done here."""
    if questions:
        return at_best_sizes(scenarios, questions, runner)
    if is_spread:
        return as_written(scenarios, runner)
    return [Plant.of(simulate(scenario)) for scenario in scenarios]


def _contest(entrants: _Entrants, plants: Sequence[Plant], request: Request, runner: Runner) -> Contest:
    for plant in compress(plants, entrants.of_projects):
        judge(plant)
    assumptions = _assumptions(request, [plant.scenario for plant in plants])
    chances = chances_of(plants, assumptions, request.samples, request.seed, runner) if assumptions else None
    return Contest(plants, entrants.climate, request.size, chances, entrants.project)


def _mixed_prices(options: Sequence[Plant], names: Sequence[str]) -> Iterator[str]:
    """Yield a warning for each kind of part that has a quotation in one option and the example price in another."""
    priced: dict[tuple[str, type], dict[bool, str]] = {}
    for name, option in zip(names, options, strict=True):
        inside = definition(option.scenario)
        for key, item in inside.file.economics.investments.items() if inside.file.economics else ():
            if key in inside.parts:
                priced.setdefault((key, inside.parts[key].cls), {}).setdefault(item.example, name)
    for (key, _), by_example in priced.items():
        if len(by_example) > 1:
            yield say(
                "“{item}” has a quoted price in “{own}”, and the example price in “{other}”. Give it in both.",
                item=words(key),
                own=by_example[False],
                other=by_example[True],
            )


def table_of_contests(contests: Sequence[Contest]) -> pd.DataFrame:
    """Return a row for each plant in each climate: its standing, the sizes that were found, and its summary."""
    rows = []
    for summary in (each for contest in contests for each in contest.summaries()):
        first = {key: summary[key] for key in ("name", "climate", "rank", "chance_cheapest") if key in summary}
        sizes = (summary.pop("sizing", None) or {}).get("settings", {})
        summary.pop("assumptions", None)
        rows.append(first | sizes | (summary.pop("cost_percentiles", None) or {}) | summary)
    return table_of(rows) if rows else pd.DataFrame()


def _loads_of(scenario: Scenario) -> dict[str, Any]:
    """Return the tables of the parts at which heat or cooling ends."""
    inside = definition(scenario)
    givers = {source.component for source, _ in inside.wiring.links}
    takers = (end.component for end, port in inside.wiring.ports.items() if isinstance(port, HeatLoad))
    return {name: inside.file.components[name] for name in takers if name not in givers and name in inside.parts}


def reference_terms(scenario: Scenario) -> Any:
    """Return what makes a reference plant the same as another: its settings, and the price of its energy."""
    economics = definition(scenario).file.economics
    if economics is None or (reference := economics.reference) is None:
        return None
    return reference.model_dump(exclude={"name"}), reference.fuel and economics.unsubscribed(reference.fuel)


def _classes_in(scenarios: Sequence[Scenario]) -> Iterator[type[Component]]:
    for inside in map(definition, scenarios):
        yield from (part.cls for part in inside.parts.values())
        yield from (cls for cls, _ in inside.wiring.junctions.values())


def _assumptions(request: Request, scenarios: Sequence[Scenario]) -> list[Assumption]:
    return [assumption_of(key, given, scenarios) for key, given in request.uncertain.items()]


def _by_name(climates: Iterable[WeatherSource], weather: WeatherSource) -> dict[str | None, WeatherSource]:
    """Return the climates by the names that they were given, or else the one weather without a name."""
    listed: list[Any] = [climates] if isinstance(climates, str | os.PathLike | Weather) else list(climates)
    if not listed:
        return {None: weather}
    if weather is not None:
        raise InputError("weather has no place beside climates. Add it to the climates, or remove it.")
    names = [each.title if isinstance(each, Weather) else str(each) for each in listed]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"The climates have {twice[0]} twice. Remove one of them.")
    return dict(zip(names, listed, strict=True))
