"""Europe's monthly normals as smooth maps, which ``fitting`` makes from the stations.

A quantity is the sum of a few terms. Each is a feature of the site, such as its height, times a map of what that
feature means there. A map holds the mean and the harmonics of the year, at the nodes of a grid.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from hpsim.physics.kernel import Vector

ATLAS_FILE = Path(__file__).with_name("atlas.npz")
SOUTH_DEG, NORTH_DEG, WEST_DEG, EAST_DEG = 34.0, 72.0, -26.0, 46.0
EARTH_RADIUS_KM = 6371.0
HARMONICS = 3
# The maps are kept as whole numbers of this size.
RESOLUTION = {"air_c": 0.02, "range_k": 0.05, "dryness_k": 0.05, "sun_share": 0.002, "log_rain": 0.01, "wet_days": 0.1}
TERMS = ("level", "height", "highland", "shore", "coast", "valley")
TERRAIN_CELLS_PER_DEG = 12
SEA = np.iinfo(np.int16).min
# Cold air lies in the lowland in winter, so the air cools with height at another rate above this.
HIGHLAND_M = 900.0
# The sea and the land are weighed over about these distances.
SHORE_KM, COAST_KM, VALLEY_KM = 8.0, 35.0, 10.0
DEEPEST_VALLEY_M = 400.0


@dataclass(frozen=True, eq=False)
class Atlas:
    """``maps`` are by quantity and term, as ``air_c.height``. A *site* is a row of latitude, longitude and height.

    ``terrain_m`` runs from the south-west. ``stations`` are the rough sites of those with a temperature, and
    ``sun_stations`` of those with sunshine.
    """

    maps: Mapping[str, np.ndarray]
    terrain_m: np.ndarray
    stations: np.ndarray
    sun_stations: np.ndarray

    def normals(self, quantity: str, sites: np.ndarray) -> np.ndarray:
        """Return twelve months of a quantity for each site."""
        features = features_of(sites, self.terrain_m)
        if quantity == "sun_share":
            # Mountains hide the low sun from a recorder in a valley, which costs many hours but little energy.
            features[:, -1] = np.minimum(features[:, -1], 0.0)
        terms = (features[:, [at]] * _read(self.maps[f"{quantity}.{term}"], sites) for at, term in enumerate(TERMS))
        return sum(terms) @ harmonics() * RESOLUTION[quantity]

    def save(self, path: Path) -> None:
        arrays = {"terrain_m": self.terrain_m, "stations": self.stations, "sun_stations": self.sun_stations}
        np.savez_compressed(path, allow_pickle=False, **arrays, **self.maps)


@cache
def bundled_atlas() -> Atlas:
    """Return the fit to all the stations."""
    with np.load(ATLAS_FILE) as file:
        maps = {name: file[name] for name in file if "." in name}
        return Atlas(maps, file["terrain_m"], file["stations"], file["sun_stations"])


def is_on_map(latitude_deg: float, longitude_deg: float) -> bool:
    return SOUTH_DEG <= latitude_deg <= NORTH_DEG and WEST_DEG <= longitude_deg <= EAST_DEG


def harmonics() -> np.ndarray:
    """Return a row of twelve months for the mean, and for the cosine and sine of each harmonic."""
    angles = np.outer(np.arange(1, HARMONICS + 1), 2 * np.pi * np.arange(12) / 12)
    return np.vstack([np.ones(12), np.cos(angles), np.sin(angles)])


def distances_km(sites: np.ndarray, others: np.ndarray) -> np.ndarray:
    """Return the straight distance from each of some positions to each of others.

    >>> distances_km(np.array([[59.0, 18.0]]), np.array([[60.0, 18.0], [59.0, 19.0]])).round()
    array([[111.,  57.]])
    """

    def directions(positions: np.ndarray) -> np.ndarray:
        north, east = np.radians(positions[:, :2].astype(float)).T
        return np.column_stack([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])

    return EARTH_RADIUS_KM * np.sqrt(np.maximum(2.0 - 2.0 * directions(sites) @ directions(others).T, 0.0))


def features_of(sites: np.ndarray, terrain_m: np.ndarray) -> np.ndarray:
    """Return each site's value of the ``TERMS``. Heights are in km, and the sea is a share of the surroundings."""
    rows = []
    for latitude_deg, longitude_deg, height_m in sites:
        cells_m, km = terrain_round(latitude_deg, longitude_deg, terrain_m)
        shore, coast = (_mean_within(cells_m == SEA, km, reach_km) for reach_km in (SHORE_KM, COAST_KM))
        depth_m = _mean_within(np.maximum(cells_m, 0), km, VALLEY_KM) - height_m
        valley = np.tanh(depth_m / DEEPEST_VALLEY_M)
        rows.append([1.0, height_m / 1e3, max(height_m - HIGHLAND_M, 0.0) / 1e3, shore, coast, valley])
    return np.array(rows)


def terrain_round(latitude_deg: float, longitude_deg: float, terrain_m: np.ndarray) -> tuple[Vector, Vector]:
    """Return the heights of the terrain's cells round a position, and their distances in km."""
    row = (latitude_deg - SOUTH_DEG) * TERRAIN_CELLS_PER_DEG - 0.5
    column = (longitude_deg - WEST_DEG) * TERRAIN_CELLS_PER_DEG - 0.5
    cell_km = np.radians(1 / TERRAIN_CELLS_PER_DEG) * EARTH_RADIUS_KM
    width_km = cell_km * np.cos(np.radians(latitude_deg))

    def within_reach(middle: float, size_km: float, count: int) -> np.ndarray:
        reach = 3 * COAST_KM / size_km
        return np.arange(max(round(middle - reach), 0), min(round(middle + reach) + 1, count))

    rows, columns = within_reach(row, cell_km, len(terrain_m)), within_reach(column, width_km, terrain_m.shape[1])
    km = np.hypot((rows[:, None] - row) * cell_km, (columns - column) * width_km)
    return terrain_m[np.ix_(rows, columns)].ravel(), km.ravel()


def _mean_within(values: np.ndarray, km: Vector, reach_km: float) -> float:
    return float(np.average(values, weights=np.exp(-0.5 * (km / reach_km) ** 2)))


def _read(grid: np.ndarray, sites: np.ndarray) -> np.ndarray:
    """Interpolate between the four nodes round each site. A grid's axes are harmonic, latitude and longitude."""

    def between(degrees: Vector, low: float, high: float, nodes: int) -> tuple[np.ndarray, Vector]:
        at = (degrees - low) / (high - low) * (nodes - 1)
        before = np.minimum(at.astype(int), nodes - 2)
        return before, at - before

    row, up = between(sites[:, 0], SOUTH_DEG, NORTH_DEG, grid.shape[1])
    column, right = between(sites[:, 1], WEST_DEG, EAST_DEG, grid.shape[2])
    south, north = ((1 - right) * grid[:, each, column] + right * grid[:, each, column + 1] for each in (row, row + 1))
    return ((1 - up) * south + up * north).T
