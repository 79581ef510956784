"""A building that is known by its bills: the settings, the billed time's weather, the fit, and what is said of it."""

from hpsim.components.billed_load.load import BilledLoad

__all__ = ["BilledLoad"]
