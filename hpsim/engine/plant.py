"""A plant that is ready to run: components set up, wired, ordered and compiled."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from itertools import repeat

import numpy as np

from hpsim.documents.words import say
from hpsim.engine.assembly import assemble, plan_of
from hpsim.engine.compiler import method_address, uncompiled
from hpsim.engine.compiling.ahead import MOMENTS, compile_ahead
from hpsim.engine.compiling.own_code import NotCompilableError
from hpsim.engine.compiling.pointers import Callback, call
from hpsim.engine.component import Component, declaration, is_built_in, is_compiled
from hpsim.engine.connecting import connect
from hpsim.engine.history import nil
from hpsim.engine.memory import Memory
from hpsim.engine.packing import record_of, repack
from hpsim.engine.places import shape_of
from hpsim.engine.site import Site
from hpsim.engine.stepping.loop import run_steps
from hpsim.engine.stepping.program import (
    BLOCK,
    COMPONENT,
    DONE,
    NOT_FINITE,
    OF_A_STRETCH,
    ROWS,
    SLOT,
    STATUS,
    STEP,
    UNSETTLED,
    Program,
)
from hpsim.engine.stepping.solvers import MOST_SWEEPS
from hpsim.engine.wiring import End, Signal, Wiring
from hpsim.errors import InputError, SettingError, SimulationError, suggest
from hpsim.physics.kernel import Matrix, Vector
from hpsim.units import SECONDS_PER_HOUR


def about(name: str, message: str) -> str:
    """Return a message with the name of the component that it is about."""
    return say("{component}: {message}", component=name, message=message)


class Plant:
    """Takes fresh components and runs them, a stretch of steps at a time."""

    def __init__(
        self, components: Mapping[str, Component], wiring: Wiring, site: Site, steered: Collection[End] = ()
    ) -> None:
        """``steered`` are the series that ``steer`` may change."""
        self._unadvised = nil(len(site.times))
        self._junctions = junctions = {name: cls(**settings) for name, (cls, settings) in wiring.junctions.items()}
        self.components = components = {**components, **junctions}
        self.declared = {name: declaration(type(component)) for name, component in components.items()}
        self.warnings: list[str] = []
        self.notes: list[str] = []
        self._callbacks: list[Callback] = []
        self._failures: list[BaseException] = []

        connect(components, wiring)
        fed = {end: values for name in components for end, values in self._set_up(name, site).items()}
        fed |= {end: fed[end].copy() for end in steered}  # each gets a row of its own
        for end in wiring.ports:  # neighbours that hold each other would wait for the garbage collector
            getattr(components[end.component], end.name).peers = []
        shapes = tuple(shape_of(name, component) for name, component in components.items())
        self._plan = plan = plan_of(shapes, wiring)  # type: ignore[arg-type]  # classes can be hashed
        self.recorded = plan.recorded
        distinct = {id(values): values for values in fed.values()}
        row_of = {key: row for row, key in enumerate(distinct)}
        hours = np.array(list(distinct.values()) or [np.zeros(len(site.times))])
        self._memory = Memory(components, plan.places, hours, site.step_h)
        all_as_python = uncompiled()
        compile_ahead(map(type, components.values()))
        installed = {name: self._install(name, all_as_python) for name in components}
        methods = [installed[turn.component] for turn in plan.turns]
        self._rows = rows = {end: row_of[id(values)] for end, values in fed.items()}
        self._program = assemble(plan, self._memory, methods, hours, rows, site.step_h)
        self._loop = None if all_as_python else method_address(run_steps, Program)
        self._record = record_of(self._program)

    def steer(self, end: End, first_hour: int, values: Vector) -> None:
        """Give a series new values, from one of the site's hours on."""
        self._program.hours[self._rows[end], first_hour : first_hour + len(values)] = values

    def allows_steps_of(self, step_h: int) -> bool:
        """Tell whether it can change to such steps. A user's component is set up for one length, and may count them."""
        return all(is_built_in(type(each)) and each.longest_step_h >= step_h for each in self.components.values())

    def take_steps_of(self, step_h: int) -> None:
        """Change the length of the steps that follow."""
        self._memory.size_windows(self._program.windows[:, 0], step_h)
        self._program = self._program._replace(step_h=step_h, step_s=step_h * SECONDS_PER_HOUR)

    def snapshot(self) -> Vector:
        """Return the recorded signals as they stand now."""
        return self._program.numbers[self._program.recorded]

    def state(self) -> Vector | None:
        """Return a copy of every number that the next step can depend on, or None if a component may hide some."""
        return None if self._callbacks else self._memory.state()

    def run(self, first_hour: int, history: Matrix | None, steps: range, date_of: Callable[[int], str]) -> None:
        """Run the steps of these columns of the history, if any. ``date_of`` words the date of their nth."""
        program = self._program._replace(first_hour=first_hour, first_step=steps.start, end_step=steps.stop)
        if history is not None:
            program = program._replace(warms_up=False, history=history)
        progress = program.progress
        try:
            if self._loop:
                repack(program, self._record, OF_A_STRETCH)
                call(self._loop, self._record.ctypes.data, program.step_s)
            else:
                run_steps(program, program.step_s)
            if self._failures:
                raise self._failures.pop()
        except Exception as error:
            name = self._plan.turns[progress[COMPONENT]].component
            cause = str(error) or type(error).__name__
            raise SimulationError(
                f"{name} ({self.declared[name].type_name}) failed on {date_of(progress[STEP])}: {cause}"
            ) from error
        if progress[STATUS] != DONE:
            raise SimulationError(self._explain(progress[STATUS], date_of(progress[STEP])))

    def signals_in(self, history: Matrix) -> dict[Signal, Vector]:
        """Return each signal's values from a history that has been run to its end."""
        program, zeros = self._program, nil(history.shape[1])
        by_slot = dict(zip(program.row_slots[: program.progress[ROWS]].tolist(), history, strict=False))
        signals = dict(zip(self.recorded, map(by_slot.get, program.recorded.tolist(), repeat(zeros)), strict=True))
        # A user's rule may change its values in place, so it gets zeros of its own.
        if own := {name for name, component in self.components.items() if not is_built_in(type(component))}:
            signals |= {key: zeros.copy() for key in signals if key.end.component in own and signals[key] is zeros}
        return signals

    def _explain(self, status: int, date: str) -> str:
        block, slot = self._plan.blocks[self._program.progress[BLOCK]], self._program.progress[SLOT]
        signals = [tear.wire.target for tear in block.tears] if status == UNSETTLED else self.recorded
        signal = next(each for each in signals if self._plan.places.slot(each) == slot)
        value = self._program.numbers[slot]
        if status == NOT_FINITE:
            return f"{signal} became {value} on {date}. Check the settings and inputs of {signal.end.component}."
        names = dict.fromkeys(turn.component for turn in block.turns if turn.component not in self._junctions)
        loop = f"The loop {' -> '.join(names)}"
        broken = [each for each, now in zip(self.recorded, self.snapshot(), strict=True) if not np.isfinite(now)]
        if broken:
            return f"{loop} cannot settle {signal} on {date}, because {broken[0]} is not a finite number."
        return (
            f"{loop} did not settle on {date}: {signal} was still moving, at {value:.6g}, after {MOST_SWEEPS} sweeps. "
            "Change a size slightly. In a component of your own, make on/off decisions in prepare, not in evaluate."
        )

    def _set_up(self, name: str, site: Site) -> dict[End, Vector]:
        """Set a component up, and return the hourly series behind its fields."""
        number = sum(other < name and hasattr(part, "seed") for other, part in self.components.items())
        own = replace(site, fed={}, warnings=[], notes=[], number=number)
        try:
            self.components[name].setup(own)
        except SettingError as error:
            raise SettingError(f"components.{name}.{error.key}", error.problem) from None
        except InputError:
            raise
        except Exception as error:
            raise SimulationError(f"{name} ({self.declared[name].type_name}) failed in setup: {error}") from error
        self.warnings += [about(name, message) for message in own.warnings]
        self.notes += [about(name, message) for message in own.notes]
        fed = {}
        for key, field in self.declared[name].with_role("series", "hourly").items():
            if field.advised:
                fed[End(name, key)] = self._unadvised
                continue
            try:
                fed[End(name, key)] = own.fed[key] if key in own.fed else site.weather[field.weather or ""]
            except KeyError:
                remedy = suggest(field.weather, site.weather) if field.weather else "Call site.feed in setup."
                raise SimulationError(f"{Signal(End(name, key))} has no series behind it. {remedy}") from None
        return fed

    def _install(self, name: str, all_as_python: bool) -> list[int]:
        """Put a component in memory, and return the addresses of its methods and of its record."""
        component = self.components[name]
        cls = type(component)
        as_python = all_as_python or not is_compiled(cls)
        self._memory.pack(name)
        if as_python or not is_built_in(cls):
            self._memory.attach(name)
        addresses = []
        for moment in MOMENTS:
            if getattr(cls, moment) is getattr(Component, moment):
                addresses.append(0)
            elif as_python:
                self._callbacks.append(Callback(getattr(component, moment), self._failures))
                addresses.append(self._callbacks[-1].address)
            else:
                addresses.append(self._compiled(name, cls, moment))
        return [*addresses, self._memory.address(name)]

    def _compiled(self, name: str, cls: type, moment: str) -> int:
        settings = () if is_built_in(cls) else self.declared[name].with_role("parameter")
        unset = frozenset(key for key in settings if getattr(self.components[name], key) is None)
        try:
            return method_address(getattr(cls, moment), cls, unset)
        except NotCompilableError as error:
            raise SimulationError(
                f"{name}: {cls.__name__}.{moment} cannot be compiled. {error} Compiled code works with declared "
                "numbers and ports, math and plain functions. Move the rest to setup, or remove @declare.compiled."
            ) from error
