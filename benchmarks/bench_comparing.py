"""Comparisons on two cores, each as a whole process."""

import json
import tempfile

from benchmarks.energyplus import in_energyplus_years
from benchmarks.timing import HPSIM, Figure, Process, whole_process

FLATS = [f"flats-{each}" for each in ("district-heating", "air", "boreholes", "lake", "ice-store", "ice-tank")]


def measure() -> list[Figure]:
    with tempfile.TemporaryDirectory() as cache:

        def compare(*arguments: str) -> Process:
            command = *HPSIM, "compare", *arguments, "--workers=2", "--json"
            return whole_process(*command, environment={"HPSIM_CACHE_DIR": cache})

        first, first_years = in_energyplus_years(lambda: compare(*FLATS))
        sized, sized_years = in_energyplus_years(lambda: compare(*FLATS, "--size"))
        compare("school")  # so that its models are compiled
        project = compare("school", "--size")
    runs = sum(each["sizing"]["designs_tried"] for each in json.loads(sized.output) if each["sizing"])
    return [
        Figure("Six plants for the flats, the first time, with compiling", "s", first.seconds),
        Figure("  in EnergyPlus years", "", first_years, 30),
        Figure("The same, each at its best size", "s", sized.seconds),
        Figure("  in EnergyPlus years", "", sized_years, 15),
        Figure("  designs run in full", "", runs),
        Figure("The school's four options, each at its best size", "s", project.seconds, 10),
    ]
