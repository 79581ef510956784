"""A browser tab's work, and the queue that does it. A change that a newer one has overtaken is never run."""

import asyncio
import logging
import secrets
import threading
import time
from collections.abc import Awaitable, Callable
from concurrent.futures import Future
from contextvars import Context
from dataclasses import dataclass, field, replace
from pathlib import Path

from starlette.exceptions import HTTPException

from hpsim.app.editing.paths import get, put, tables_of
from hpsim.app.form import Memory
from hpsim.app.project.state import Project
from hpsim.app.project.warming import Warming
from hpsim.app.saving import Content, Record, Store
from hpsim.app.searching import Found, Search
from hpsim.app.wording import LANGUAGES, speaking
from hpsim.app.workspace import Refusal, Workspace, fault_text
from hpsim.documents.words import say
from hpsim.scenario.layers import Tables
from hpsim.scenario.model import Scenario, definition

# Closed tabs whose work is kept, in case they are opened again.
MOST_CLOSED = 8
# While a slider moves, the figures follow every run, and the charts this often.
CHARTS_EVERY_S = 0.7
# The time in which the next value of a slider that is still moving arrives.
NEXT_MOVE_S = 0.05
PROGRESS_EVERY_S = 0.3
# How often the page is told of a project's new answers.
ANSWERS_EVERY_S = 0.1

_log = logging.getLogger("hpsim")


@dataclass
class Job:
    """Work for the tab's thread. A refusal is shown at ``place``. It replaces a waiting job with its ``key``."""

    work: Callable[[], object]
    place: str = "page"
    key: object = None
    number: int = 0


@dataclass
class Showing:
    """What the user has chosen to look at. With ``step``, it is a project's step and not a plant."""

    gallery: bool = True
    panel: str = "parts"
    part: str | None = None
    view: str = "year"
    memory: Memory = field(default_factory=Memory)
    step: int | None = None


class Tab:
    """It outlives its connection, so a reload loses nothing."""

    def __init__(self, work: Workspace, store: Store | None = None, warming: Warming | None = None) -> None:
        self.key, self.work, self.showing = secrets.token_hex(8), work, Showing()
        self.store, self.warming = store, warming or Warming()
        self.language = store.language if store else "en"
        self.project: Project | None = None
        self.record = Record()
        self.unsaved = self.notice = ""
        self.messages: dict[str, str] = {}
        self.search: Search | None = None
        self.found: Found | None = None
        self.document = ""
        self.received = self.answered = 0  # the numbers of the page's last actions
        self.publish: Callable[[], Awaitable[None]] | None = None
        self.left_at = self.busy_since = 0.0
        self._jobs: list[Job] = []
        self._worker: asyncio.Task[None] | None = None
        self._follower: asyncio.Task[None] | None = None
        self._drawn: tuple[object, ...] = ()
        self._drawn_at = self._worked_at = 0.0

    @property
    def is_busy(self) -> bool:
        return self._worker is not None

    @property
    def in_steps(self) -> bool:
        """Whether a project's step is in view."""
        return self.project is not None and self.showing.step is not None and not self.showing.gallery

    @property
    def content(self) -> Content | None:
        """The work as it is saved, in the chosen language."""
        work, project = self.work, self.project
        if project is None and work.current is None:
            return None
        tables = put(project.tables if project else work.variant.tables, ("report", "language"), self.language)
        return Content(tables, [] if project else [pin.tables for pin in work.pins])

    def begin(self, tables: Tables, record: Record | None = None) -> None:
        """Note that other work has been opened. It is saved from its first change on, and brings its language."""
        if (language := get(tables, ("report", "language"))) in tuple(LANGUAGES):
            self.language = language
        self.record, self.notice, self.found = (record or Record())._replace(content=self.content), "", None

    def open_project(self, tables: Tables, step: int, record: Record | None = None) -> None:
        """Show a project in place of all other work."""
        self.close_project()
        self.work, self.project = self.work.emptied(), Project({"options": {}} | tables)
        self.showing = Showing(gallery=False, step=step)
        self.begin(tables, record)

    def close_project(self) -> None:
        """Leave the project, if one is open."""
        if (project := self.project) is not None:
            self.showing.gallery, self.showing.step = True, None
            self.work, self.project, self.record = self.work.emptied(), None, Record()
            project.reckoner.want(None)

    def submit(self, job: Job | None = None) -> None:
        """Queue a job. Without one, only bring the document up to date."""
        if job is not None:
            job.number = self.received
            if job.key is not None and self._jobs and self._jobs[-1].key == job.key:
                self._jobs.pop()
            self._jobs.append(job)
        if self._worker is None:
            self._worker = asyncio.create_task(self._work(), context=Context())

    async def idle(self) -> None:
        """Wait until the queue is empty."""
        if self._worker is not None:
            await asyncio.wait([self._worker])

    def leave(self) -> None:
        """Note that the page has gone."""
        self.publish, self.left_at = None, time.monotonic()
        self._reckon()

    def _reckon(self) -> None:
        """Let the project be worked out while its steps are in view. An open plant's sliders get the processor."""
        if (project := self.project) is not None:
            project.reckoner.want(project.tables if self.in_steps and self.publish else None)
        if self._follower is None and (seen := self._background())[0]:
            self._follower = asyncio.create_task(self._follow(seen), context=Context())

    def _background(self) -> tuple[object, ...]:
        """Return whether anything runs in the background, and how far it has come."""
        reckoner = self.project and self.project.reckoner
        running = self.warming.is_running, bool(reckoner and reckoner.is_running)
        return any(running), running, reckoner and reckoner.answers

    async def _follow(self, seen: tuple[object, ...]) -> None:
        while seen[0] or seen != self._background():  # more may have begun while the page was drawn
            await asyncio.sleep(ANSWERS_EVERY_S)
            if seen != (seen := self._background()):
                await self._publish()
                if self._drawn != self._subject():
                    self.submit()
        self._follower = None

    def _save(self) -> None:
        """Take an open plant's changes into its project, and write the work if it has changed."""
        try:
            if (project := self.project) is not None and project.opened and self.work.current:
                project.take_changes(self.work)
            if self.store and (content := self.content) is not None and content != self.record.content:
                before, self.record = self.record, self.store.save(self.record, content)
                if before.key not in ("", self.record.key):
                    self.notice = say(
                        "This project was also changed in another tab. Both versions are kept: yours is now a "
                        "project of its own, under Recent work."
                    )
            self.unsaved = ""
        except (OSError, *Refusal) as error:
            self.unsaved = say("The last change is not saved. {why}", why=self.work.worded(error))

    async def _work(self) -> None:
        self._reckon()
        while self._jobs or self._drawn != self._subject():
            if self._jobs:
                job = self._jobs.pop(0)
                self.messages = {}
                if time.monotonic() - self._worked_at > CHARTS_EVERY_S:
                    self._drawn_at = time.monotonic()  # a new drag begins
                await self._do(job, then=self._save)
                self._reckon()
                self.answered, self._worked_at = job.number, time.monotonic()
                await self._publish()
                if job.key is not None and not self._jobs:
                    await asyncio.sleep(NEXT_MOVE_S)
            is_due = not self._jobs or time.monotonic() - self._drawn_at > CHARTS_EVERY_S
            if is_due and self._drawn != self._subject():
                await self._do(Job(self._draw))
                self._drawn_at = time.monotonic()
                if self._jobs:
                    await self._publish()
        self._worker, self.answered = None, self.received
        await self._publish()

    async def _do(self, job: Job, then: Callable[[], None] = lambda: None) -> None:
        """Do a job in a thread that does not hold up the end of the program, and show progress meanwhile."""
        outcome: Future[None] = Future()

        def attempt() -> None:
            try:
                with speaking(self.language):
                    try:
                        job.work()
                    except Refusal as error:
                        self.messages = {job.place: self.work.worded(error)}
                    then()
            except Exception as error:
                _log.exception("The app met a fault.")
                self.messages = {job.place: fault_text(error)}
            outcome.set_result(None)

        outcome.set_running_or_notify_cancel()
        self.busy_since, done = time.monotonic(), asyncio.wrap_future(outcome)
        threading.Thread(target=attempt, daemon=True).start()
        while not (await asyncio.wait([done], timeout=PROGRESS_EVERY_S))[0]:
            await self._publish()

    async def _publish(self) -> None:
        if self.publish is not None:
            await self.publish()

    def _subject(self) -> tuple[object, ...]:
        """Return all that the document depends on."""
        if self.in_steps and (project := self.project):
            standing, step = project.standing(), self.showing.step
            if step == 5 and standing.is_final:
                return self.language, step, *standing.plants.values()
            return self.language, step, step == 2 and standing.of("fit").plant
        return self.language, self.showing.view, self.work.current, self.found, *self.work.pins

    def _draw(self) -> None:
        from hpsim.app.views import step_html, view_html

        self._drawn, view = self._subject(), self.showing.view
        try:
            if self.in_steps and (project := self.project):
                self.document = self.work.uploads.without_folders(step_html(self.showing.step, project.standing()))
            else:
                self.document = view_html(view, self.work, self.found) if self.work.current else ""
        except Exception:
            self.document = ""  # the old charts would be taken for the new plant's
            raise


class Tabs:
    """All tabs of one server."""

    def __init__(self, root: Path, scenario: Scenario | None, store: Store) -> None:
        self._root, self._scenario, self._store, self._warming = root, scenario, store, Warming()
        self._tabs: dict[str, Tab] = {}

    def join(self, key: str, publish: Callable[[], Awaitable[None]]) -> Tab:
        """Return the tab of a page that connects. A duplicate of an open page gets a copy of its work."""
        tab = self._tabs.get(key)
        if tab is None or tab.publish is not None:
            tab = self._new() if tab is None else self._copy(tab)
            self._tabs[tab.key] = tab
        tab.publish, tab.received, tab.answered = publish, 0, 0
        tab.submit()
        closed = sorted((each for each in self._tabs.values() if not each.publish), key=lambda each: -each.left_at)
        for each in closed[MOST_CLOSED:]:
            del self._tabs[each.key]
        return tab

    def find(self, key: str) -> Tab:
        """Return the tab of a request."""
        if key not in self._tabs:
            raise HTTPException(404, "There is no such tab. Reload the page.")
        return self._tabs[key]

    def _new(self) -> Tab:
        tab = Tab(work := Workspace(self._root), self._store, self._warming)
        if (scenario := self._scenario) is None:
            self._warming.start()
        elif definition(scenario).file.options:
            work.uploads.trust(tables := tables_of(scenario))
            tab.open_project(tables, step=5)
        else:

            def start() -> None:
                try:
                    work.show(work.variant_of(scenario))
                    tab.begin(work.variant.tables)
                finally:
                    tab.showing.gallery = work.current is None

            tab.showing.gallery = False
            tab.submit(Job(start))
        return tab

    def _copy(self, other: Tab) -> Tab:
        tab = Tab(other.work.copy(), self._store, self._warming)
        tab.showing, tab.found = replace(other.showing, memory=Memory()), other.found
        tab.language, tab.record, tab.project = other.language, other.record, other.project and other.project.copy()
        return tab
