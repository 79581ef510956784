"""The wind convector as the only source."""

from benchmarks.bench_systems import hourly_year
from benchmarks.timing import Figure


def measure() -> list[Figure]:
    return [hourly_year("wind-convector-villa", "wind-convector-villa")]
