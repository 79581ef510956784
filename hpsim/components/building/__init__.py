"""A building as one zone, and the parts that it is put together from."""

from hpsim.components.building.zone import Building

__all__ = ["Building"]
