"""Where each field of a class lies in its record. A record is a run of 8-byte slots in the plant's memory."""

import dataclasses
from types import NoneType, UnionType
from typing import Annotated, Any, NamedTuple, Union, get_args, get_origin, get_type_hints

from pydantic import BaseModel

from hpsim.engine.component import Component, declaration
from hpsim.engine.memo import memo
from hpsim.physics.kernel import ArrayKind

# An array is held as numba's own header: two unused pointers, item count, item size, address, shape and strides.
ARRAY_COUNT_SLOT, ARRAY_ADDRESS_SLOT, ARRAY_SHAPE_SLOT = 2, 4, 5


class Layout(NamedTuple):
    """The members that compiled code can see, each with its first slot and its kind, and the number of slots."""

    members: dict[str, tuple[int, "Kind"]]
    size: int


Kind = type[float] | type[int] | type[bool] | ArrayKind | Layout


@memo
def layout_of(cls: type) -> Layout:
    """Lay out a component, or a group: a dataclass, named tuple or catalogue entry. Text and lists are left out."""
    if issubclass(cls, Component):
        declared = declaration(cls)
        hints = declared.kinds | {name: type(port) for name, port in declared.ports.items()}
    elif issubclass(cls, BaseModel):
        hints = {name: field.annotation for name, field in cls.model_fields.items()}
    else:
        hints = get_type_hints(cls, include_extras=True)
    members, size = {}, 0
    for name, hint in hints.items():
        if (kind := _kind_of(hint)) is not None:
            members[name] = size, kind
            size += slots_of(kind)
    return Layout(members, size)


def _kind_of(hint: Any) -> Kind | None:
    if get_origin(hint) is Annotated:
        return next((each for each in hint.__metadata__ if isinstance(each, ArrayKind)), _kind_of(get_args(hint)[0]))
    if get_origin(hint) in (Union, UnionType):
        others = [each for each in get_args(hint) if each is not NoneType]
        return _kind_of(others[0]) if len(others) == 1 else None
    if hint in (float, int, bool):
        return hint
    is_group = isinstance(hint, type) and (
        dataclasses.is_dataclass(hint) or hasattr(hint, "_fields") or issubclass(hint, BaseModel)
    )
    return layout_of(hint) if is_group and layout_of(hint).size else None


def slots_of(kind: Kind) -> int:
    """Return the number of slots that a member takes."""
    if isinstance(kind, Layout):
        return kind.size
    return ARRAY_ADDRESS_SLOT + 1 + 2 * kind.ndim if isinstance(kind, ArrayKind) else 1
