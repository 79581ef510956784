"""Finds the cheapest size of the open plant, or of each compared one, with progress and a way to stop."""

from dataclasses import dataclass

from hpsim.app.editing.paths import tables_of
from hpsim.app.workspace import Variant, Workspace
from hpsim.documents.words import say
from hpsim.errors import InputError
from hpsim.scenario.model import Scenario
from hpsim.simulation.running import simulate
from hpsim.studies.comparing.plants import Plant, at_best_size
from hpsim.studies.question import own
from hpsim.studies.rows import Study
from hpsim.studies.running.runner import Runner, RunOptions, StoppedError
from hpsim.studies.sizing import sized
from hpsim.studies.variants import Variants


@dataclass(frozen=True, eq=False)
class Found:
    """The last search, and the variant that it gave."""

    variant: Variant
    study: Study


@dataclass
class Search:
    """A search under way. The page reads it, and may set ``is_stopped``."""

    title: str = say("Starting the search")
    runs: int = 0
    plants_done: int = 0
    plants: int = 1
    is_stopped: bool = False

    def size(self, work: Workspace) -> Found | None:
        """Give the open plant the size that its [sizing] asks for."""
        scenario = work.variant.plant.scenario
        if (question := own(scenario)) is None:
            raise InputError(say("Choose at least one setting to size first."))
        self.title = say("Sizing “{name}”", name=scenario.name)
        try:
            with self._runner() as runner:
                design, study = sized(Variants(scenario), question, runner)
        except StoppedError:
            work.notes = [say("The search was stopped after {count} designs. The plant is unchanged.", count=self.runs)]
            return None
        work.show(_variant(design), [say("The plant now has the size that was found. Undo brings back the old one.")])
        return Found(work.variant, study)

    def size_each(self, work: Workspace) -> None:
        """Bring each compared variant to its own size. Those that are done before a stop keep theirs."""
        if work.origin and work.origin is not work.baseline:
            work.replace_pin(work.origin, work.variant)
        elif not work.is_pinned:
            work.pin(work.variant)
        self.plants = len(work.pins)
        try:
            with self._runner() as runner:
                for number, pin in enumerate(work.pins):
                    self.plants_done = number
                    self.title = say("Sizing “{name}”", name=pin.plant.scenario.name)
                    if pin.plant.sizing is None and (question := own(pin.plant.scenario)):
                        self._replace(work, pin, at_best_size(pin.plant.scenario, question, runner))
        except StoppedError:
            work.notes = [say("The search was stopped. The plants that were done have their best size.")]

    def _replace(self, work: Workspace, pin: Variant, plant: Plant) -> None:
        variant = _variant(plant.scenario)
        variant.plant.sizing, variant.plant.doubts = plant.sizing, plant.doubts
        work.replace_pin(pin, variant)
        if work.variant.tables == pin.tables:
            work.show(variant)

    def _runner(self) -> Runner:
        return Runner(RunOptions(progress=self._advance))

    def _advance(self, runs: int, total: int | None) -> bool:
        self.runs = runs
        return self.is_stopped


def _variant(design: Scenario) -> Variant:
    return Variant(tables_of(design), Plant.of(simulate(design)))
