"""The base class of components, and what the engine reads from a subclass."""

import re
from copy import copy
from dataclasses import dataclass
from typing import Any, ClassVar, get_type_hints

from hpsim.engine.fields import REQUIRED, Field, Figure, Role
from hpsim.engine.ports import Port
from hpsim.engine.site import Site
from hpsim.memo import memo
from hpsim.physics.kernel import Vector


class Component:
    """A part of a plant. A subclass declares its fields and ports, and overrides the moments that it needs.

    ``check`` and ``setup`` are ordinary Python. In hpsim's own components ``prepare``, ``evaluate`` and ``advance``
    are compiled, so they use only numbers, arrays, groups of those, and kernels from ``hpsim.physics``.
    """

    longest_step_h: ClassVar[int] = 24

    def __init__(self, **settings: Any) -> None:
        declared = declaration(type(self))
        for name, field in declared.fields.items():
            setattr(self, name, 0.0 if field.default is REQUIRED else field.default)
        for name, port in declared.ports.items():
            setattr(self, name, copy(port))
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


@dataclass(frozen=True)
class Declaration:
    """All that a component class declares, in the order written."""

    type_name: str
    fields: dict[str, Field]
    kinds: dict[str, Any]
    ports: dict[str, Port]
    figures: dict[str, Figure]

    def with_role(self, *roles: Role) -> dict[str, Field]:
        """Return the fields that have one of the roles."""
        return {name: field for name, field in self.fields.items() if field.role in roles}


@memo
def declaration(cls: type) -> Declaration:
    """Collect a class's declarations. A field without a type annotation is a float, or of its default's type."""
    members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}
    fields = {name: member for name, member in members.items() if isinstance(member, Field)}
    hints = get_type_hints(cls, include_extras=True)
    return Declaration(
        type_name=re.sub(r"(?<=[a-z0-9])(?=[A-Z])", "_", cls.__name__).lower(),
        fields=fields,
        kinds={name: hints.get(name, _unannotated(field)) for name, field in fields.items()},
        ports={name: member for name, member in members.items() if isinstance(member, Port)},
        figures={name: member for name, member in members.items() if isinstance(member, Figure)},
    )


def is_built_in(cls: type) -> bool:
    """Tell hpsim's own components, which are compiled, from a user's."""
    return cls.__module__.startswith("hpsim.")


def _unannotated(field: Field) -> Any:
    if field.role in ("hourly", "profile"):
        return Vector
    if field.default is None:
        return float | None
    return type(field.default) if isinstance(field.default, str | bool | list | tuple) else float
