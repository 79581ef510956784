"""One plant of a comparison: as it is written, or at its own best size."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Self

from hpsim.documents.words import say
from hpsim.scenario.model import Scenario
from hpsim.simulation.result import Run, source_holds
from hpsim.simulation.running import simulate
from hpsim.studies.limits import Limit
from hpsim.studies.question import Question
from hpsim.studies.rows import Row, Study, summary_in
from hpsim.studies.running.lanes import side_by_side
from hpsim.studies.running.runner import Runner, Runs
from hpsim.studies.sizing import NoDesignError, sized
from hpsim.studies.variants import Variants

# About how many runs a search takes. It tells how many helpers are worth starting at once.
RUNS_A_SEARCH = 15


@dataclass(eq=False)
class Plant:
    """A scenario and its summary. ``sizing`` is the search that gave it its size, and ``doubts`` are that one's."""

    scenario: Scenario
    summary: Row
    source_holds: bool | None
    sizing: Study | None = None
    doubts: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)  # on its size, which ask for no action
    unkept: list[Limit] = field(default_factory=list)  # the limits for which the search found no size
    nearest: Row = field(default_factory=dict)  # the cells of the size that came nearest to them

    @classmethod
    def of(cls, run: Run) -> Self:
        """Return the plant of a run that was made here."""
        plant = cls(run.scenario, run.summary, source_holds(run))
        plant.run = run
        return plant

    @cached_property
    def run(self) -> Run:
        """The whole run. A worker sends back only the summary, so it is made again if its series are wanted."""
        return simulate(self.scenario)


def names_of(plants: Sequence[Plant]) -> list[str]:
    """Return the plants' names, numbered where they are the same."""
    names = [plant.scenario.name for plant in plants]
    counts = Counter(names)
    return [f"{name} ({number})" if counts[name] > 1 else name for number, name in enumerate(names, 1)]


def as_written(scenarios: Sequence[Scenario], runner: Runner) -> list[Plant]:
    """Run the scenarios on the workers. One that fails there is run here, where its error is raised."""
    runner.expect(len(scenarios))
    return _as_written(scenarios, runner)


def _as_written(scenarios: Sequence[Scenario], runner: Runs) -> list[Plant]:
    rows = dict(runner.rows((Variants(scenario), {}) for scenario in scenarios))
    return [
        Plant.of(simulate(scenario))
        if rows[number]["error"]
        else Plant(scenario, summary_in(rows[number]), rows[number]["source_holds"])
        for number, scenario in enumerate(scenarios)
    ]


def at_best_size(scenario: Scenario, question: Question | None, runner: Runner) -> Plant:
    """Return the plant that answers its own [sizing]. If it has none, or no answer, it stays as it is written."""
    runner.begin(f"Sizing {scenario.name}")
    return searched(scenario, question, runner)


def at_best_sizes(scenarios: Sequence[Scenario], questions: Sequence[Question | None], runner: Runner) -> list[Plant]:
    """Return each plant at its best size. Their searches share the workers."""
    runner.begin("Sizing the plants", about=RUNS_A_SEARCH * sum(map(bool, questions)))
    return side_by_side([partial(searched, *each) for each in zip(scenarios, questions, strict=True)], runner)


def searched(scenario: Scenario, question: Question | None, runner: Runs) -> Plant:
    """Return a plant at its best size, as one of several searches that share a runner."""
    if question is None:
        return _as_written([scenario], runner)[0]
    try:
        design, study = sized(Variants(scenario), question, runner, is_shown=False)
    except NoDesignError as error:
        plant = _as_written([scenario], runner)[0]
        plant.doubts.append(say("It could not be sized, and is compared as it is written. {why}", why=str(error)))
        plant.unkept, plant.nearest = error.limits, error.nearest
        return plant
    row = study.summary["summary"]
    return Plant(design, summary_in(row), row["source_holds"], study, list(study.summary["warnings"]))
