"""The project that is open in a tab."""

from hpsim.app.project.plants import Opened
from hpsim.app.project.reckoning import Reckoner, Standing
from hpsim.app.workspace import MOST_UNDOS
from hpsim.scenario.layers import Tables


class Project:
    """Its tables, the steps back and forth, its answers, and the plant of it that is open, if any."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.past: list[Tables] = []
        self.future: list[Tables] = []
        self.opened: Opened | None = None
        self.reckoner = Reckoner()

    def copy(self) -> "Project":
        """Return the same project, for another tab."""
        other = Project(self.tables)
        other.past, other.future, other.opened = self.past, self.future, self.opened
        other.reckoner.answers = self.reckoner.answers
        return other

    def standing(self) -> Standing:
        """Return the answers that are ready."""
        return Standing(self.tables, self.reckoner.answers)

    def change(self, tables: Tables) -> None:
        """Take other tables, as a step that can be undone."""
        if tables != self.tables:
            self.past, self.future, self.tables = [*self.past[1 - MOST_UNDOS :], self.tables], [], tables

    def close_plant(self) -> None:
        """Go back to the steps. All that was changed in the plant is undone as one step."""
        if self.opened is not None:
            changed, self.tables, self.opened = self.tables, self.opened.project, None
            self.change(changed)

    def undo(self) -> None:
        if self.past:
            self.past, self.future, self.tables = self.past[:-1], [*self.future, self.tables], self.past[-1]

    def redo(self) -> None:
        if self.future:
            self.past, self.future, self.tables = [*self.past, self.tables], self.future[:-1], self.future[-1]
