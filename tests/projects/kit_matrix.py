"""Every kit and every sensible pair, sized, for three loads in three climates.

python -m tests.projects.kit_matrix [PART OF A NAME] [EVERY NTH] [FIRST]
"""

import sys
import time
from itertools import product

import hpsim

SOURCES = ("air", "boreholes", "ground-loop", "lake", "ice-store", "ice-tank", "wind-convector")
SOURCES += ("exhaust-air", "groundwater")
STORES = ("boreholes", "ground-loop", "ice-store")
OPTIONS = [
    *([source] for source in SOURCES),
    *map(list, product(SOURCES, ("cylinder", "buffer", "photovoltaics", "battery"))),
    *map(list, product(STORES, ("solar-absorbers", "exhaust-air", "wind-convector"))),
    *map(list, product(("boreholes", "lake", "ice-store"), ("diesel", "absorption"))),
    ["cylinder"],
    ["buffer"],
    ["photovoltaics"],
    ["photovoltaics", "battery"],
]
PLACES = ("Kiruna", "Berlin", "Madrid")
# The yearly heat in MWh, and the dwellings that use it.
LOADS = {10: 1, 400: 40, 8000: 600}
CASES = list(product(OPTIONS, PLACES, LOADS))


def project(kits, place, mwh):
    each_kwh = 1000 * mwh / LOADS[mwh]
    homes = {"dwellings": LOADS[mwh], "heating_kwh": 0.75 * each_kwh, "hot_water_kwh": 0.25 * each_kwh}
    prices = {"oil": 1.45, "electricity": 1.3, "diesel": 1.4, "gas": 1.25}
    return {
        "weather": {"place": place},
        "plant": {"connections": ["boiler.heat -> homes.heat"]},
        "components": {"homes": {"type": "house_load", **homes}, "boiler": {"type": "boiler", "efficiency": 0.85}},
        "economics": {name: {"price_per_kwh": price} for name, price in prices.items()},
        "options": {"option": {"kits": kits}},
    }


def outcome(kits, place, mwh):
    """Return the option's summary, and what is wrong with it."""
    today, option = (each.summary for each in hpsim.compare([project(kits, place, mwh)], size=True, workers=1))
    if option["ruled_out"]:
        return option, []
    faults = [each for each in option["warnings"] if each not in today["warnings"]]
    return option, faults + (["The demand is not met."] if option["unmet_heat_kwh"] else [])


def main(name="", every="1", first="0"):
    chosen = [case for case in CASES if name in f"={'+'.join(case[0])}={case[1]}={case[2]}="]
    failed = 0
    for kits, place, mwh in chosen[int(first) :: int(every)]:
        start = time.process_time()
        option, faults = outcome(kits, place, mwh)
        sizes = option["sizing"] and {key.partition(".")[2]: at for key, at in option["sizing"]["settings"].items()}
        at_ends = [note.partition(" size that")[0] for note in option["notes"] if "size that was tried" in note]
        figures = f"SPF {option['seasonal_performance_factor']:.2f}, {option['cost_per_kwh_delivered']:.2f} a kWh"
        verdict = f"FAULT {faults}" if faults else option["ruled_out"] or f"{figures}, {sizes} {at_ends}"
        print(f"{'+'.join(kits)}, {place}, {mwh} MWh ({time.process_time() - start:.0f} s): {verdict}", flush=True)
        failed += bool(faults)
    return failed


if __name__ == "__main__":
    sys.exit(bool(main(*sys.argv[1:])))
