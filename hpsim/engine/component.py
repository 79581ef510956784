"""The base class of components, and what the engine reads from a subclass."""

import re
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass, is_dataclass
from functools import cached_property
from typing import Any, ClassVar, TypeVar, get_type_hints

import numpy as np

from hpsim.documents.words import Words
from hpsim.engine.charts import AIR, DeclaredChart
from hpsim.engine.fields import REQUIRED, Field, Figure, Remark, Role, parameter
from hpsim.engine.memo import memo
from hpsim.engine.ports import Port
from hpsim.engine.site import Site
from hpsim.errors import InputError, suggest
from hpsim.physics.kernel import Vector

C = TypeVar("C", bound=type)

_UNCHANGING = {float, int, bool, str, Words}


class Component:
    """A part of a plant. A subclass declares its fields and ports, and overrides the moments that it needs.

    ``check`` and ``setup`` are ordinary Python. In hpsim's own components, and with ``@declare.compiled``,
    ``prepare``, ``evaluate`` and ``advance`` are compiled. They then use only numbers, arrays, groups of those, and
    functions that do the same.
    """

    longest_step_h: ClassVar[int] = 24  # 1 keeps hourly steps in the warm-up, and beside a component that reads days
    type_label: ClassVar[str] = ""  # what a client calls the type, if not the words of the class's name

    label = parameter("", "Name in reports. Unset: its name in the scenario")

    def __init__(self, **settings: Any) -> None:
        declared = declaration(type(self))
        vars(self).update(declared.defaults)
        for name, port in declared.ports.items():
            setattr(self, name, _fresh(port))
        vars(self).update(settings)

    def check(self) -> None:
        """Raise a SettingError if the settings contradict each other. Runs when the scenario is loaded."""

    def setup(self, site: Site) -> None:
        """Fill internal fields and the starting state. Runs once, before the first step."""

    def prepare(self, dt: float) -> None:
        """Make on/off decisions from the old state and this step's weather. Runs once, first in a step."""

    def evaluate(self, dt: float) -> None:
        """Compute outputs from inputs and the old state. May run many times in a step, so it changes no state."""

    def advance(self, dt: float) -> None:
        """Move the state on by ``dt`` seconds. Runs once, after every loop has converged."""


def compiled(cls: C) -> C:
    """Have a component's ``prepare``, ``evaluate`` and ``advance`` compiled, with the functions that they call.

    Write ``@declare.compiled`` above the class. A subclass runs as Python, unless it asks too.
    """
    if not (isinstance(cls, type) and issubclass(cls, Component)):
        raise InputError("Write @declare.compiled above a component's class. The functions that it calls need no mark.")
    cls._asks_to_be_compiled = True  # type: ignore[attr-defined]
    return cls


def is_compiled(cls: type) -> bool:
    """Tell whether a class's steps are to be compiled."""
    return is_built_in(cls) or "_asks_to_be_compiled" in vars(cls)


def stands_by(component: Component) -> bool:
    """Tell whether a producer is a backup, which gives only what others leave and may never be needed."""
    return getattr(component, "_stands_by", False)


def _fresh(group: Any) -> Any:
    """Return a deep copy of a port, in a tenth of the time that ``deepcopy`` takes."""
    copy = object.__new__(type(group))
    members = vars(copy)
    members.update(vars(group))
    if _UNCHANGING.issuperset(map(type, members.values())):
        return copy
    for name, value in members.items():
        if type(value) in _UNCHANGING:
            continue
        if type(value) is list and not value:
            members[name] = []
        elif type(value) is np.ndarray:
            members[name] = value.copy()
        else:
            members[name] = _fresh(value) if is_dataclass(value) else deepcopy(value)
    return copy


@dataclass(frozen=True)
class Declaration:
    """All that a component class declares, in the order written."""

    type_name: str
    type_label: str
    fields: dict[str, Field]
    kinds: dict[str, Any]
    ports: dict[str, Port]
    figures: dict[str, Figure]
    charts: dict[str, DeclaredChart]
    remarks: dict[str, Remark]

    def with_role(self, *roles: Role) -> Mapping[str, Field]:
        """Return the fields that have one of the roles."""
        if roles not in self._by_roles:
            self._by_roles[roles] = {name: field for name, field in self.fields.items() if field.role in roles}
        return self._by_roles[roles]

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """What each field holds before it is set."""
        return {name: 0.0 if field.default is REQUIRED else field.default for name, field in self.fields.items()}

    @cached_property
    def accounts(self) -> dict[str, str]:
        """The plant's total that a field counts towards, for those that have one."""
        return {name: field.account for name, field in self.fields.items() if field.account}

    @cached_property
    def booked(self) -> dict[str, Field]:
        """The flows and stores of energy that the ledger enters."""
        fields = self.with_role("output", "state").items()
        return {name: field for name, field in fields if field.ledger_sign or field.out_of or field.holds_energy}

    @cached_property
    def limits(self) -> list[str]:
        """The flags that mark a source's limit."""
        return [name for name, field in self.fields.items() if field.limit]

    @cached_property
    def titles(self) -> list[str]:
        """The titles of the books that it keeps for what lies round it."""
        return list(dict.fromkeys(title for field in self.fields.values() if (title := field.books or field.out_of)))

    @cached_property
    def _by_roles(self) -> dict[tuple[Role, ...], dict[str, Field]]:
        return {}


@memo
def declaration(cls: type) -> Declaration:
    """Collect a class's declarations. A field without a type annotation is a float, or of its default's type."""
    members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}
    fields = {name: member for name, member in members.items() if isinstance(member, Field)}
    hints = get_type_hints(cls, include_extras=True)
    type_name = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower()
    declared = Declaration(
        type_name=type_name,
        type_label=vars(cls).get("type_label") or type_name.replace("_", " ").capitalize(),
        fields=fields,
        kinds={name: hints.get(name, _unannotated(field)) for name, field in fields.items()},
        ports={name: member for name, member in members.items() if isinstance(member, Port)},
        figures={name: member for name, member in members.items() if isinstance(member, Figure)},
        charts={name: member for name, member in members.items() if isinstance(member, DeclaredChart)},
        remarks={name: member for name, member in members.items() if isinstance(member, Remark)},
    )
    _check_charts(declared)
    return declared


def _check_charts(declared: Declaration) -> None:
    """Refuse a chart of something that no run records, before any run is made."""
    recorded = [AIR, *declared.with_role("output", "state", "warning", "input")]
    recorded += [f"{name}.{member}" for name, port in declared.ports.items() for member in port.recorded]
    by_kind = {"level": list(declared.fields), "heat_map": list(declared.with_role("profile"))}
    for chart in declared.charts.values():
        named = [(chart.needs, recorded), *((each.during, recorded) for each in chart.curves)]
        named += [
            (each.values, by_kind.get(each.kind, recorded)) for each in chart.curves if isinstance(each.values, str)
        ]
        for name, known in named:
            if name is not None and name not in known:
                raise InputError(
                    f"The chart {chart.title!r} of {declared.type_name} cannot show {name}. {suggest(name, known)}"
                )


def is_built_in(cls: type) -> bool:
    """Tell whether a component is one of hpsim's own, and not a user's."""
    return cls.__module__.startswith("hpsim.")


def _unannotated(field: Field) -> Any:
    if field.role in ("hourly", "profile"):
        return Vector
    if field.default is None:
        return float | None
    return type(field.default) if isinstance(field.default, str | bool | list | tuple) else float
