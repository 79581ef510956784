"""Where each signal of a plant lies in its one flat array."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from hpsim.engine.component import Component, declaration
from hpsim.engine.layout import Layout, layout_of
from hpsim.engine.memo import memo
from hpsim.engine.wiring import End, Signal


class Shape(NamedTuple):
    """All that a component's place depends on. It has a length for each of its ``signal_arrays``."""

    name: str
    cls: type[Component]
    lengths: tuple[int, ...]


@memo
def signal_arrays(cls: type[Component]) -> list[tuple[str, str | None]]:
    """Return the arrays whose numbers are signals: each profile by its name, and each port's members with branches."""
    declared = declaration(cls)
    profiles: list[tuple[str, str | None]] = [(key, None) for key in declared.with_role("profile")]
    return profiles + [(key, member) for key, port in declared.ports.items() for member in port.branched]


def holders(component: Component) -> Iterator[tuple[object, str]]:
    """Yield the object and the attribute that hold each of a component's ``signal_arrays``."""
    for key, member in signal_arrays(type(component)):
        yield (getattr(component, key), member) if member else (component, key)


def shape_of(name: str, component: Component) -> Shape:
    """Return the shape of a component that has been set up."""
    lengths = tuple(len(getattr(holder, attribute)) for holder, attribute in holders(component))
    return Shape(name, type(component), lengths)


class Places:
    """Each component has its record, and after it its profiles and ports' branches, so every signal has an index."""

    def __init__(self, shapes: Sequence[Shape]) -> None:
        self.layouts = {shape.name: layout_of(shape.cls) for shape in shapes}
        self.starts: dict[str, int] = {}
        self.spans: dict[str, dict[tuple[str, str | None], slice]] = {}
        self.size = 0
        for name, cls, lengths in shapes:
            self.starts[name] = self.size
            self.size += self.layouts[name].size
            self.spans[name] = {}
            for array, length in zip(signal_arrays(cls), lengths, strict=True):
                self.spans[name][array] = slice(self.size, self.size + length)
                self.size += length

    def branches(self, end: End, member: str | None = None) -> range:
        """Return the numbers of a profile's places, or of the branches of a port's member."""
        span = self.spans[end.component][end.name, member]
        return range(span.stop - span.start)

    def slot(self, signal: Signal) -> int:
        """Return the index of a signal."""
        name, key = signal.end
        if signal.branch is not None:
            return self.spans[name][key, signal.member].start + signal.branch
        offset, kind = self.layouts[name].members[key]
        for member in signal.member.split(".") if signal.member else ():
            assert isinstance(kind, Layout)
            within, kind = kind.members[member]
            offset += within
        return self.starts[name] + offset
