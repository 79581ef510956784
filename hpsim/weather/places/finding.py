"""From a town's name or a position to its synthetic year, with how far that can be trusted."""

import hashlib
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from hpsim.documents.words import joined, say
from hpsim.engine.cache import CheckedFiles, cache_folder
from hpsim.errors import InputError
from hpsim.weather.climate import Climate
from hpsim.weather.extremes import design_outdoor_c
from hpsim.weather.generator import generate
from hpsim.weather.model import Weather
from hpsim.weather.places.atlas import ATLAS_FILE, bundled_atlas, distances_km, is_on_map, terrain_round
from hpsim.weather.places.figures import months_at
from hpsim.weather.places.reference_years import region_named
from hpsim.weather.places.towns import TOWNS_FILE, Town, town_named, town_near

# A place is refused if the nearest station is further off than the first, and gets a warning beyond the second.
FURTHEST_KM, FAR_KM = 200.0, 100.0
# A place gets a warning if it lies this far above every station within FURTHEST_KM.
HIGH_ABOVE_M = 500.0
# A position this near a town is taken to have its height.
IN_TOWN_KM = 2.0
# Where the terrain within ROUND_KM differs by more than ROUGH_M, a map's height may be far from that of a building.
ROUND_KM, ROUGH_M = 10.0, 250.0
# Of the first 200 seeds, this one has cold spells and thaws most like those of the ten years that are fitted to.
# All places share it, so that their years differ by climate and not by chance.
SEED = 200
STATIONS_TOLD, NAMESAKES_TOLD = 3, 3

Location = str | tuple[float, float]


class Found(NamedTuple):
    """A place's figures, and what must be said of them."""

    climate: Climate
    notes: list[str]
    warnings: list[str]


def place_year(place: Location, height_m: float | None = None) -> Weather:
    """Return the synthetic year of a town, or of a latitude and a longitude."""
    climate, notes, warnings = _kept(place, height_m)
    weather = generate(climate, say("the year of {name}", name=climate.name))
    return replace(weather, notes=(*weather.notes, *notes), warnings=tuple(warnings))


def check_name(name: str) -> None:
    """Refuse a name that gives no year."""
    if not region_named(name):
        _kept(name.strip(), None)


@cache
def _kept(place: Location, height_m: float | None) -> Found:
    """Return a place's figures. They are kept on disk, since the list of towns takes half a second to search."""
    data = hashlib.sha256(ATLAS_FILE.read_bytes() + TOWNS_FILE.read_bytes()).hexdigest()
    folder = cache_folder("places", (__name__,), data)
    files = CheckedFiles(folder) if folder else None
    if not (files and (found := files.load((place, height_m)))):
        found = _found(place, height_m)
        if files:
            files.save((place, height_m), found)
    return found


def _found(place: Location, height_m: float | None) -> Found:
    notes, warnings = list[str](), list[str]()
    town = _named(place, notes) if isinstance(place, str) else _at(*place)
    position, atlas = (town.latitude_deg, town.longitude_deg), bundled_atlas()
    km = distances_km(np.array([position]), atlas.stations)[0]
    if not is_on_map(*position) or km.min() > FURTHEST_KM:
        raise InputError(
            f"{town.title} is not covered: hpsim's maps of the climate reach {FURTHEST_KM:.0f} km from a European "
            f"weather station, and the nearest is {km.min():,.0f} km away. Get a typical year with `hpsim weather "
            f"--fetch {position[0]:g} {position[1]:g} --out weather.csv`, and give that file as the weather."
        )
    if height_m is None:
        height_m = _mapped_height_m(*position, warnings) if town.height_m is None else town.height_m

    notes.append(
        say(
            "{name} is taken to lie at {latitude_deg:.2f}° north and {longitude_deg:.2f}° east, {height_m:.0f} m above "
            "the sea. The nearest stations are {distances} km away, and the nearest with sunshine {sun_km:.0f} km.",
            name=town.title,
            latitude_deg=position[0],
            longitude_deg=position[1],
            height_m=height_m,
            distances=joined([f"{each:.0f}" for each in np.sort(km)[:STATIONS_TOLD]], ", "),
            sun_km=float(distances_km(np.array([position]), atlas.sun_stations).min()),
        )
    )
    if km.min() > FAR_KM:
        warnings.append(
            say(
                "The nearest weather station is {km:.0f} km from {name}, so its year may be 2 K off. Get a better one "
                "with `hpsim weather --fetch`.",
                km=float(km.min()),
                name=town.title,
            )
        )
    if (above_m := float(height_m - atlas.stations[km <= FURTHEST_KM, 2].max())) > HIGH_ABOVE_M:
        warnings.append(
            say(
                "{name} lies {above_m:.0f} m above the highest weather station near it, so its year is uncertain.",
                name=town.title,
                above_m=above_m,
            )
        )
    climate = Climate(
        name=town.title,
        latitude_deg=position[0],
        longitude_deg=position[1],
        utc_offset_h=town.utc_offset_h,
        seed=SEED,
        months=months_at(atlas, (*position, height_m)),
    )
    design = say(
        "The design outdoor temperature is {design_c:z.1f} °C, the mean of the coldest day of one winter in five.",
        design_c=design_outdoor_c(generate(climate, "").hours["air_temperature_c"]),
    )
    credit = say("The figures are fitted to the WMO's climate normals for 1991-2020. The towns are from GeoNames.")
    return Found(climate, [*notes, design, credit], warnings)


def _named(name: str, notes: list[str]) -> Town:
    town, namesakes = town_named(name)
    if namesakes:
        notes.append(
            say(
                "{name} is taken to be {town}, which is much the largest of that name. For another, such as {others}, "
                "add its country or give its position.",
                name=name,
                town=town.title,
                others=joined(list(dict.fromkeys(each.title for each in namesakes))[:NAMESAKES_TOLD], ", "),
            )
        )
    return town


def _at(latitude_deg: float, longitude_deg: float) -> Town:
    """Return a position as a town. It has the time zone of the nearest, whose name stands in place of a country."""
    town, km = town_near(latitude_deg, longitude_deg)
    name = f"{abs(latitude_deg):.2f}° {'NS'[latitude_deg < 0]}, {abs(longitude_deg):.2f}° {'EW'[longitude_deg < 0]}"
    height_m = town.height_m if km <= IN_TOWN_KM else None
    near = town.name if km <= FAR_KM else ""
    return Town(name, near, latitude_deg, longitude_deg, height_m, 0, town.utc_offset_h)


def _mapped_height_m(latitude_deg: float, longitude_deg: float, warnings: list[str]) -> float:
    cells_m, km = terrain_round(latitude_deg, longitude_deg, bundled_atlas().terrain_m)
    cells_m = np.maximum(cells_m, 0)
    height_m = float(cells_m[km.argmin()])
    if np.ptp(cells_m[km <= ROUND_KM]) > ROUGH_M:
        warnings.append(
            say(
                "The height of {height_m:.0f} m is from a coarse map of hilly land, and 100 m changes the temperature "
                "by about 0.5 K. Set weather.height_m.",
                height_m=height_m,
            )
        )
    return height_m
