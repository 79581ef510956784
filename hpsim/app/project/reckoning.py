"""Works a project out in the background: the weather, the fit, today's heating, and each option.

An answer is kept under the tables that it came from. So a change costs only the answers that it touches.
"""

import json
import logging
import threading
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from typing import Literal, NamedTuple

from hpsim.app.editing.paths import get, put
from hpsim.app.project.filling import lacks
from hpsim.errors import InputError, SimulationError
from hpsim.projects.options import option_of, today_of
from hpsim.scenario.layers import Tables
from hpsim.scenario.loading import load
from hpsim.simulation.running import simulate
from hpsim.studies.comparing.comparison import Contest
from hpsim.studies.comparing.plants import RUNS_A_SEARCH, Plant, searched
from hpsim.studies.comparing.ruling_out import judge
from hpsim.studies.question import own
from hpsim.studies.running.lanes import side_by_side
from hpsim.studies.running.runner import Runner, RunOptions, Runs, StoppedError
from hpsim.weather.model import Weather
from hpsim.weather.reading import weather_from

Stage = Literal["weather", "fit", "today", "draft", "sized"]
# Answers that are kept though nothing asks for them now, for an undo or an option that is ticked again.
MOST_SPARE = 12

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
    stages: list[tuple[Stage, str, Tables]] = [
        ("weather", "", tables.get("weather", {})),
        ("fit", "", {key: tables[key] for key in ("weather", "plant", "components") if key in tables}),
        ("today", "", today),
    ]
    options = {key: shared | {"options": {key: option}} for key, option in tables["options"].items()}
    stages += [("draft", key, each) for key, each in options.items()]
    stages += [("sized", key, each) for key, each in options.items()]
    first_gap = min(lacks(tables), default=None)
    return {
        Question(stage, key, json.dumps(each, default=str)): each
        for stage, key, each in stages[: first_gap and first_gap - 1]
    }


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
    """One thread, which runs as long as a wanted answer is missing."""

    def __init__(self) -> None:
        self.answers: dict[Question, Answer] = {}
        self.is_running = False
        self._wanted: dict[Question, Tables] = {}
        self._under_way: dict[Question, Tables] = {}
        self._lock = threading.Lock()

    def want(self, tables: Tables | None) -> None:
        """Work on these tables from now on, or rest."""
        with self._lock:
            self._wanted = questions_of(tables) if tables else {}
            if not self.is_running and self._next():
                self.is_running = True
                threading.Thread(target=self._work, daemon=True).start()

    def _next(self) -> dict[Question, Tables]:
        """Return the first question that has no answer, or when only searches are left, all of those."""
        refused: set[str] = set()
        missing = {}
        for question, tables in self._wanted.items():
            answer = self.answers.get(question)
            if answer is not None and answer.error:
                refused.add(question.option)
            elif answer is None and not refused & {"", question.option}:
                missing[question] = tables
                if question.stage != "sized":
                    break
        return missing

    def _work(self) -> None:
        while True:
            with suppress(StoppedError), Runner(RunOptions(progress=self._is_overtaken)) as runner:
                while questions := self._take():
                    searches = sum(each.stage == "sized" for each in questions)
                    runner.begin("Sizing the options", about=RUNS_A_SEARCH * searches)
                    side_by_side([partial(self._attempt, *each) for each in questions.items()], runner)
                return

    def _take(self) -> dict[Question, Tables]:
        with self._lock:
            self._under_way = self._next()
            self.is_running = bool(self._under_way)
            return self._under_way

    def _keep(self, question: Question, answer: Answer) -> None:
        with self._lock:
            spare = [each for each in self.answers if self._wanted and each not in self._wanted][:-MOST_SPARE]
            self.answers = {key: each for key, each in self.answers.items() if key not in spare} | {question: answer}

    def _is_overtaken(self, runs: int, total: int | None) -> bool:
        return self._next().keys() != self._under_way.keys() - self.answers.keys()

    def _attempt(self, question: Question, tables: Tables, runner: Runs) -> None:
        try:
            answer = self._answer(question, tables, runner)
        except StoppedError:
            raise
        except (InputError, SimulationError) as error:
            answer = Answer(error=error)
        except Exception as error:
            _log.exception("The app met a fault.")
            answer = Answer(error=InputError(f"hpsim has a fault here, and your work is unchanged: {error!r}"))
        self._keep(question, answer)

    def _answer(self, question: Question, tables: Tables, runner: Runs) -> Answer:
        if question.stage == "weather":
            return Answer(weather=weather_from(tables))
        place = self.answers.get(Question("weather", "", json.dumps(tables["weather"], default=str)), Answer())
        scenario = load(tables, weather=place.weather)
        if question.stage == "fit":
            return Answer(Plant.of(simulate(scenario)))
        scenario = option_of(scenario, question.option) if question.option else today_of(scenario)
        if question.stage == "sized":
            plant = searched(scenario, own(scenario), runner)
            _ = plant.run  # made here, so that the page need not wait for it
        else:
            plant = Plant.of(simulate(scenario))
        judge(plant)
        return Answer(plant)
