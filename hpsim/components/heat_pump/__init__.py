"""The heat pump on brine, and the machine that it shares with the one on air."""

from hpsim.components.heat_pump.brine import HeatPump

__all__ = ["HeatPump"]
