"""Works a project out in the background: the weather, the fit, today's heating, and each option.

An answer is kept under the tables that it came from. So a change costs only the answers that it touches.
"""

import json
import logging
import threading
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from itertools import count
from typing import Literal, NamedTuple

from hpsim.app.editing.paths import get, put
from hpsim.app.project.filling import lacks
from hpsim.app.project.warming import usual_plants
from hpsim.app.workspace import fault_text
from hpsim.errors import InputError, SimulationError
from hpsim.projects.options import option_of, today_of
from hpsim.scenario.layers import Tables
from hpsim.scenario.loading import load
from hpsim.scenario.model import Scenario
from hpsim.simulation.running import simulate
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.comparing.plants import RUNS_A_SEARCH, Plant, searched
from hpsim.studies.comparing.ruling_out import judge
from hpsim.studies.question import own
from hpsim.studies.rows import Row
from hpsim.studies.running.lanes import side_by_side
from hpsim.studies.running.runner import Runner, RunOptions, Runs, StoppedError
from hpsim.studies.variants import Variant
from hpsim.weather.model import Weather
from hpsim.weather.reading import weather_from

Stage = Literal["weather", "fit", "today", "draft", "sized"]
# The rows that a search has got, by the number of its request and the settings in it.
_Finished = dict[tuple[int, str], list[tuple[int, Row]]]
# Answers that are kept though nothing asks for them now, for an undo or an option that is ticked again.
MOST_SPARE = 24
# These start while the user types. With the app's own process, that is a core for each of four options.
HELPERS_AT_HAND = 3

_log = logging.getLogger("hpsim")


class Question(NamedTuple):
    """``option`` is the option's key, and ``terms`` are all the tables that the answer depends on, as text."""

    stage: Stage
    option: str
    terms: str


@dataclass(frozen=True, eq=False)
class Answer:
    """A plant, the weather, or the reason why there is neither."""

    plant: Plant | None = None
    weather: Weather | None = None
    error: Exception | None = None


def questions_of(tables: Tables) -> dict[Question, Tables]:
    """Return what can be worked out of a project as far as it is filled in, in the order in which it is wanted."""
    today = put(tables, ("options",), None)
    shared = today | {"report": {"checks": get(tables, ("report", "checks")) or []}}  # the cover changes no option
    fit: Tables = {key: tables[key] for key in ("weather", "plant", "components") if key in tables}
    stages: dict[Stage, Tables] = {"weather": tables.get("weather", {}), "fit": fit, "today": today}
    questions = [(Question(stage, "", _terms(each)), each) for stage, each in stages.items()]
    for stage in ("draft", "sized"):
        for key, option in tables["options"].items():
            questions.append((Question(stage, key, _terms([shared, option])), shared | {"options": tables["options"]}))
    first_gap = min(lacks(tables), default=None)  # each of the first three steps makes one question possible
    return dict(questions[: first_gap and first_gap - 1])


class Standing:
    """A project's answers, as far as they are ready."""

    def __init__(self, tables: Tables, answers: dict[Question, Answer]) -> None:
        self.tables = tables
        self.answers = {(each.stage, each.option): answers[each] for each in questions_of(tables) if each in answers}

    def of(self, stage: Stage, option: str = "") -> Answer:
        """Return an answer, which is empty while it is not ready."""
        return self.answers.get((stage, option), Answer())

    def latest(self, option: str) -> Answer:
        """Return an option at its best size, or until then at the size of its kits' rules."""
        return self.answers.get(("sized", option)) or self.of("draft", option)

    @property
    def plants(self) -> dict[str, Plant]:
        """Today's plant under an empty key, and the options that have a result."""
        if (today := self.of("today").plant) is None:
            return {}
        return {"": today} | {key: plant for key in self.tables["options"] if (plant := self.latest(key).plant)}

    @property
    def is_final(self) -> bool:
        """Whether every option is sized, or refused."""
        done = (self.of("sized", key).plant or self.latest(key).error for key in self.tables["options"])
        return len(self.plants) > 1 and all(done)

    def contest(self) -> Contest | None:
        """Return the comparison of what has a result."""
        plants = list(self.plants.values())
        return Contest(plants, sized=self.is_final, project=plants[0].scenario) if plants else None


class Reckoner:
    """One thread and its workers. They wait for the next change for as long as the project's steps are in view."""

    def __init__(self) -> None:
        self.answers: dict[Question, Answer] = {}
        self._wanted: dict[Question, Tables] = {}
        self._under_way: dict[Question, Tables] = {}
        self._runs: dict[Question, _Finished] = {}
        self._has_thread = False
        self._changed = threading.Condition()

    @property
    def is_running(self) -> bool:
        """Whether a wanted answer is missing."""
        return bool(self._missing())

    def want(self, tables: Tables | None) -> None:
        """Work on these tables from now on, or rest."""
        with self._changed:
            self._wanted = questions_of(tables) if tables else {}
            if not self._has_thread and self.is_running:
                self._has_thread = True
                threading.Thread(target=self._work, daemon=True).start()
            self._changed.notify()

    def _missing(self) -> dict[Question, Tables]:
        """Return the questions without an answer, but for those that rest on a refused one."""
        refused: set[str] = set()
        missing, answers = {}, self.answers
        for question, tables in self._wanted.items():
            if question in answers and answers[question].error:
                refused.add(question.option)
            elif question not in answers and not refused & {"", question.option}:
                missing[question] = tables
        return missing

    def _searches(self) -> dict[Question, Tables]:
        """Return the search of each option that lacks an answer. It begins with the option's draft."""
        return {each._replace(stage="sized"): tables for each, tables in self._missing().items() if each.option}

    def _work(self) -> None:
        while self._is_wanted():
            with suppress(StoppedError), Runner(RunOptions(progress=self._between_runs)) as runner:
                runner.stand_by(HELPERS_AT_HAND, usual_plants)
                while self._wait():
                    self._answer_the_shared()
                    self._size_the_options(runner)

    def _is_wanted(self) -> bool:
        with self._changed:
            self._has_thread = self.is_running
            return self._has_thread

    def _wait(self) -> bool:
        """Wait until there is something to do, and tell whether that is more than to end."""
        with self._changed:
            self._changed.wait_for(lambda: self.is_running or not self._wanted)
            return bool(self._wanted)

    def _between_runs(self, runs: int, total: int | None) -> bool:
        self._answer_the_shared()  # the user is waiting for these, and they are quick
        return not self._wanted

    def _answer_the_shared(self) -> None:
        """Work out the weather, the fit and today's plant, if they are missing."""
        while (first := next(iter(self._missing().items()), None)) and not first[0].option:
            self._attempt(first[0], partial(self._shared_answer, *first))

    def _shared_answer(self, question: Question, tables: Tables) -> Answer:
        if question.stage == "weather":
            return Answer(weather=weather_from(tables))
        scenario = self._loaded(tables)
        return Answer(_judged(Plant.of(simulate(today_of(scenario) if question.stage == "today" else scenario))))

    def _loaded(self, tables: Tables) -> Scenario:
        place = self.answers.get(Question("weather", "", _terms(tables["weather"])), Answer())
        return load(tables, weather=place.weather)

    def _size_the_options(self, runner: Runner) -> None:
        """Run all searches side by side, until they are done or other ones are wanted."""
        if not (searches := self._searches()):
            return
        self._under_way, self._runs = searches, {each: self._runs.get(each, {}) for each in searches}
        project = cache(partial(self._loaded, next(iter(searches.values()))))  # all have the same tables
        runner.begin("Sizing the options", about=RUNS_A_SEARCH * len(searches))
        side_by_side([partial(self._size, question, project) for question in searches], runner)

    def _size(self, question: Question, project: Callable[[], Scenario], runner: Runs) -> None:
        option = cache(lambda: option_of(project(), question.option))
        draft, resumed = question._replace(stage="draft"), _Resumed(runner, self._runs[question], self._is_overtaken)
        if draft not in self.answers:
            self._attempt(draft, lambda: Answer(_judged(searched(option(), None, runner))))
        if question not in self.answers and self.answers.get(draft, Answer()).plant:
            self._attempt(question, lambda: Answer(_judged(searched(option(), own(option()), resumed))))

    def _is_overtaken(self) -> bool:
        return bool(self._searches().keys() - self._under_way.keys() or self._under_way.keys() - self._wanted.keys())

    def _attempt(self, question: Question, work: Callable[[], Answer]) -> None:
        try:
            answer = work()
        except StoppedError:
            return
        except (InputError, SimulationError) as error:
            answer = Answer(error=error)
        except Exception as error:
            _log.exception("The app met a fault.")
            answer = Answer(error=InputError(fault_text(error)))
        spare = [each for each in self.answers if self._wanted and each not in self._wanted][:-MOST_SPARE]
        self.answers = {key: each for key, each in self.answers.items() if key not in spare} | {question: answer}


class _Resumed:
    """The runs of one search. It stops the search when others are wanted, and later gives it the rows that it had."""

    def __init__(self, runner: Runs, finished: _Finished, is_overtaken: Callable[[], bool]) -> None:
        self._runner, self._finished, self._is_overtaken = runner, finished, is_overtaken
        self._turns = count()

    def rows(self, variants: Iterable[Variant], figures: Sequence[str] = ()) -> Iterable[tuple[int, Row]]:
        wanted = list(variants)
        turn = next(self._turns), _terms([settings for _, settings in wanted])
        if turn not in self._finished:
            if self._is_overtaken():
                raise StoppedError
            self._finished[turn] = list(self._runner.rows(wanted, figures))
        return self._finished[turn]


def _judged(plant: Plant) -> Plant:
    judge(plant)
    return plant


def _terms(tables: object) -> str:
    return json.dumps(tables, default=str)
