"""Curves that the charts of many components share."""

from hpsim.engine.charts import AIR, curve

TEMPERATURE = "Temperature (°C)"
DEPTH = "Depth (m)"

OUTDOOR_AIR = curve(AIR, "Air", TEMPERATURE, colour="grey")
BRINE_IN = curve("brine.inlet_c", "Brine in", TEMPERATURE, kind="dashed", colour="orange", during="brine.share")
BRINE_OUT = curve("brine.outlet_c", "Brine out", TEMPERATURE, colour="blue", during="brine.share")
