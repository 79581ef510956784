"""A field of boreholes, and where its holes lie."""

from hpsim.components.borehole_field.field import BoreholeField

__all__ = ["BoreholeField"]
