"""Properties of fresh water, ice and snow near 0 °C. Energy is counted from liquid water at 0 °C."""

ZERO_C_K = 273.15
GRAVITY_M_PER_S2 = 9.81

WATER_DENSITY_KG_PER_M3 = 1000.0
WATER_HEAT_CAPACITY_J_PER_KG_K = 4190.0
WATER_CONDUCTIVITY_W_PER_M_K = 0.57

# The values of Svensson and Sörman 1988.
ICE_DENSITY_KG_PER_M3 = 917.0
ICE_CONDUCTIVITY_W_PER_M_K = 2.24
MELTING_HEAT_J_PER_KG = 333e3

EVAPORATION_HEAT_J_PER_KG = 2.48e6
SUBLIMATION_HEAT_J_PER_KG = 2.83e6

# Assumed: settled, wind-packed snow.
SNOW_DENSITY_KG_PER_M3 = 300.0
SNOW_CONDUCTIVITY_W_PER_M_K = 0.25
