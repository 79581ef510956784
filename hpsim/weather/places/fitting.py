"""Fits the atlas to stations' normals by kriging. ``tools/places`` ships the result, and the validation tests it.

Each term's map is a Gaussian process with a Matérn covariance (Rasmussen and Williams 2006, eqs. 2.25 and 4.17).
"""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from hpsim.physics.fluids.air import dew_point_c
from hpsim.weather.places import atlas
from hpsim.weather.places.atlas import RESOLUTION, SEA, TERMS, Atlas, distances_km, features_of, harmonics
from hpsim.weather.places.daylight import sun_share


class Scale(NamedTuple):
    """How much a map varies over a distance, beside what is peculiar to one station."""

    size: float
    reach_km: float


# Assumed. Other likely values change the error at a left-out station by about 0.01 K.
SCALES = {
    "level": (Scale(16.0, 2000.0), Scale(1.2, 120.0)),
    "height": (Scale(12.0, 10000.0), Scale(1.5, 400.0)),
    "highland": (Scale(2.0, 800.0),),
    "shore": (Scale(2.0, 800.0),),
    "coast": (Scale(2.5, 800.0),),
    "valley": (Scale(1.0, 400.0),),
}
TEMPERATURE_STEP_DEG, LEVEL_STEP_DEG, TERM_STEP_DEG = 0.5, 1.0, 2.0
# Nodes that are further from every station serve no place, and are left at zero.
USED_KM = 500.0
# A mean daily range above this is that between the month's extremes, which some countries report in its place.
WIDEST_RANGE_K = 17.0
# The normals put Split two degrees north of the town.
CORRECTED_LATITUDES = {"Split_Marjan": 43.51}
_SITE = ["latitude_deg", "longitude_deg", "elevation_m"]


def read_normals(path: Path) -> dict[str, pd.DataFrame]:
    """Return the quantities of the atlas, each with a row of twelve months for each site.

    The file has a row for each station and quantity of the WMO's normals, with the columns ``country``, ``station``,
    ``latitude_deg``, ``longitude_deg``, ``elevation_m``, ``quantity`` and ``jan`` to ``dec``.
    """
    table = pd.read_csv(path).query("country != 'Denmark_Greenland'")
    table["latitude_deg"] = table["station"].map(CORRECTED_LATITUDES).fillna(table["latitude_deg"])
    table = table.drop_duplicates([*_SITE, "quantity"]).set_index(_SITE)
    given = {name: rows.loc[:, "jan":"dec"] for name, rows in table.groupby("quantity")}
    range_k = (given["daily_highest_c"] - given["daily_lowest_c"]).dropna()
    sunshine_h = given["sunshine_h"]
    shares = [sun_share(hours, site[0]) for site, hours in zip(sunshine_h.index, sunshine_h.to_numpy(), strict=True)]
    return {
        "air_c": given["mean_c"],
        "range_k": range_k[range_k.mean(axis=1) < WIDEST_RANGE_K],
        "dryness_k": (given["mean_c"] - dew_point_c(100 * given["vapour_hpa"])).dropna(),
        "sun_share": pd.DataFrame(shares, sunshine_h.index),
        "log_rain": np.log1p(given["precipitation_mm"]),
        "wet_days": given["wet_days"],
    }


def sites_of(normals: pd.DataFrame) -> np.ndarray:
    return normals.index.to_frame().to_numpy(dtype=float)


def read_terrain() -> np.ndarray:
    """Return Europe's part of the map of heights that pvlib ships. It comes from Mapzen's terrain tiles."""
    import h5py  # type: ignore[import-untyped]
    import pvlib

    def cells(low_deg: float, high_deg: float) -> slice:
        return slice(round(low_deg * atlas.TERRAIN_CELLS_PER_DEG), round(high_deg * atlas.TERRAIN_CELLS_PER_DEG))

    rows, columns = cells(90 - atlas.NORTH_DEG, 90 - atlas.SOUTH_DEG), cells(180 + atlas.WEST_DEG, 180 + atlas.EAST_DEG)
    with h5py.File(Path(pvlib.__file__).parent / "data" / "Altitude.h5") as file:
        codes = file["Altitude"][rows, columns][::-1].astype(np.int16)
    return np.where(codes == 255, SEA, 28 * codes - 450).astype(np.int16)  # as pvlib's lookup_altitude decodes them


def fitted_atlas(normals: dict[str, pd.DataFrame], terrain_m: np.ndarray) -> Atlas:
    """Return the fit to all the stations."""
    maps: dict[str, np.ndarray] = {}
    for quantity, table in normals.items():
        maps |= fitted_maps(quantity, table, terrain_m, [np.full(len(table), True)])[0]

    def roughly(quantity: str) -> np.ndarray:
        return (np.round(sites_of(normals[quantity]) / [0.05, 0.05, 100]) * [0.05, 0.05, 100]).astype(np.float32)

    return Atlas(maps, terrain_m, roughly("air_c"), roughly("sun_share"))


def fitted_maps(
    quantity: str, normals: pd.DataFrame, terrain_m: np.ndarray, selections: Iterable[np.ndarray]
) -> list[dict[str, np.ndarray]]:
    """Return a quantity's maps for each selection of the stations, which is true for those that are used."""
    from scipy.linalg import solve

    sites = sites_of(normals)
    features, km = features_of(sites, terrain_m).T, distances_km(sites, sites)
    covariance = sum(np.outer(each, each) * _covariance(term, km) for term, each in zip(TERMS, features, strict=True))
    covariance += np.eye(len(sites))
    values = normals.to_numpy() @ np.linalg.pinv(harmonics()) / RESOLUTION[quantity]

    fits = []
    for used in selections:
        mean, weights = values[used].mean(axis=0), np.zeros_like(values)
        weights[used] = solve(covariance[np.ix_(used, used)], values[used] - mean, assume_a="pos")
        fits.append((mean, weights))

    maps: list[dict[str, np.ndarray]] = [{} for _ in fits]
    for term, feature in zip(TERMS, features, strict=True):
        level_step_deg = TEMPERATURE_STEP_DEG if quantity == "air_c" else LEVEL_STEP_DEG
        nodes = _nodes(level_step_deg if term == "level" else TERM_STEP_DEG)
        km = distances_km(nodes.reshape(-1, 2), sites)
        near = km.min(axis=1) < USED_KM
        influence = _covariance(term, km[near]) * feature
        for each, (mean, weights) in zip(maps, fits, strict=True):
            grid = np.zeros((len(near), len(mean)), dtype=np.int16)
            grid[near] = np.round(influence @ weights + mean * (term == "level"))
            each[f"{quantity}.{term}"] = grid.T.reshape(-1, *nodes.shape[:2])
    return maps


def _covariance(term: str, km: np.ndarray) -> np.ndarray:
    total = np.zeros_like(km)
    for size, reach_km in SCALES[term]:
        reaches = np.sqrt(3.0) / reach_km * km
        total += size**2 * (1.0 + reaches) * np.exp(-reaches)
    return total


def _nodes(step_deg: float) -> np.ndarray:
    latitudes = np.arange(atlas.SOUTH_DEG, atlas.NORTH_DEG + step_deg / 2, step_deg)
    longitudes = np.arange(atlas.WEST_DEG, atlas.EAST_DEG + step_deg / 2, step_deg)
    return np.stack(np.meshgrid(latitudes, longitudes, indexing="ij"), axis=-1)
