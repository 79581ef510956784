"""The standard module and its parameter studies (sections 2.6, 5.2 and 5.5 to 5.9).

The report prints neither its annual model nor its weather, so these are bands round its results. Each figure is
judged on the median and the spread of synthetic years with 1971's monthly means, and on SMHI's real 1971.
"""

import datetime
import statistics
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any, NamedTuple

from hpsim.inputs.bundled import bundled
from hpsim.inputs.dates import TYPICAL_YEAR
from hpsim.physics.store.pit import bank_area_m2, make_pit, volume_above_m3
from hpsim.scenario.loading import load
from hpsim.scenario.model import Scenario
from hpsim.simulation.running import simulate
from hpsim.validation.check import Check, data_with, in_band, lacking, near, not_reproducible, of_kind, printed_table
from hpsim.validation.sources.r107.ground import YEAR_SHARE
from hpsim.weather.generator import generate
from hpsim.weather.model import Weather
from hpsim.weather.reading import read_climate, read_weather

Year = Callable[..., dict[str, Any]]

DWELLINGS = 15
COIL_TOP_M = 3.0
DEPTH = "max_slush_depth_m"
SEEDS = range(1, 11)
SMHI_FILES = "smhi/bromma_daily_temperature.csv", "smhi/bromma_daily_precipitation.csv"


class Figure(NamedTuple):
    """A printed figure and its band. Without a band, the note says how hpsim's model differs."""

    place: str
    name: str
    printed: float
    band: tuple[float, float] | None
    rule: Callable[[Year], float]
    note: str = ""


def checks() -> Iterator[Check]:
    """Yield the checks."""
    yield from _geometry()
    climate = read_climate(bundled("weather")["stockholm-1971"])
    years = [_year_in(generate(climate.model_copy(update={"seed": seed}), f"seed {seed}")) for seed in SEEDS]
    for figure in _figures():
        yield from of_kind("simulated", _over_seeds(figure, [figure.rule(year) for year in years]))
    yield from of_kind("simulated", _in_real_weather())


def _over_seeds(figure: Figure, values: list[float]) -> Iterator[Check]:
    item = f"{figure.place}: {figure.name}"
    spread = f"The median of {len(values)} synthetic years, which give {min(values):.4g} to {max(values):.4g}."
    yield _judged(figure, item, statistics.median(values), spread)
    if figure.band:
        note = "The standard deviation between the synthetic years must be within half of the band's width."
        yield near(f"{item}, spread", 0, statistics.stdev(values), (figure.band[1] - figure.band[0]) / 2, note=note)


def _in_real_weather() -> Iterator[Check]:
    if not (data := data_with(*SMHI_FILES)):
        yield lacking("SMHI's 1971: the standard module", *SMHI_FILES, origin="SMHI's open data")
        return
    year = _year_in(read_weather([data / name for name in SMHI_FILES], period=1971, fill_from="stockholm-1971"))
    note = "Temperature and precipitation are measured. Wind, humidity and sun are from the synthetic year."
    for figure in _figures():
        yield _judged(figure, f"{figure.place} in SMHI's 1971: {figure.name}", figure.rule(year), note)


def _judged(figure: Figure, item: str, value: float, basis: str) -> Check:
    if figure.band is None:
        return not_reproducible(item, figure.printed, value, "model_differs", f"{figure.note} {basis}")
    return in_band(item, figure.printed, value, *figure.band, f"{figure.note} {basis}".strip())


def _year_in(weather: Weather) -> Year:
    return cache(partial(_year, load("r107-standard", weather=weather)))


def _year(standard: Scenario, dwellings: int, **store: Any) -> dict[str, Any]:
    changes = {f"components.store.{key}": value for key, value in store.items()}
    summary = simulate(load(standard, changes | {"components.homes.dwellings": dwellings})).summary
    own = summary["components"]["store"]
    last_ice = datetime.datetime.strptime(f"{own['last_ice']} {TYPICAL_YEAR}", "%d %B %Y")
    return summary | own | {"last_ice_day": last_ice.timetuple().tm_yday}


def _most_dwellings(year: Year, **store: Any) -> int:
    """Return the largest load whose slush stays above the coils."""
    count = DWELLINGS
    while year(count, **store)[DEPTH] <= COIL_TOP_M:
        count += 1
    while year(count, **store)[DEPTH] > COIL_TOP_M:
        count -= 1
    return count


def _of(key: str, dwellings: int = DWELLINGS, over: float = 1.0, **store: Any) -> Callable[[Year], float]:
    return lambda year: year(dwellings, **store)[key] / over


def _change(key: str, **store: Any) -> Callable[[Year], float]:
    return lambda year: year(DWELLINGS, **store)[key] - year(DWELLINGS)[key]


def _fewer_dwellings(**store: Any) -> Callable[[Year], float]:
    return lambda year: _most_dwellings(year) - _most_dwellings(year, **store)


def _gain_percent(year: Year) -> float:
    return 100 * year(DWELLINGS)["ground_gain_kwh"] / year(DWELLINGS)["source_heat_kwh"]


def _granite_ratio(year: Year) -> float:
    return year(DWELLINGS, soil="granite")["ground_gain_kwh"] / year(DWELLINGS)["ground_gain_kwh"]


def _groundwater_ratio(year: Year) -> float:
    wet = year(DWELLINGS, groundwater_depth_m=5)
    return wet["ground_loss_kwh"] / wet["ground_gain_kwh"]


def _figures() -> Iterator[Figure]:
    yield from _standard_module()
    yield from _ground()
    yield from _load_and_slush()


def _standard_module() -> Iterator[Figure]:
    figure = partial(Figure, "Section 5.2")
    yield figure("heat per dwelling (kWh)", 14100, (13400, 14500), _of("heat_delivered_kwh", over=DWELLINGS))
    yield figure("source heat per dwelling (kWh)", 9240, (8750, 9500), _of("source_heat_kwh", over=DWELLINGS))
    yield figure("deepest slush (m)", 3.0, (2.4, 3.3), _of(DEPTH))
    yield figure("thickest compact ice (m)", 0.8, (0.6, 1.05), _of("max_compact_ice_m"))
    yield figure("warmest water (°C)", 21, (19.5, 22.5), _of("max_water_temperature_c"))
    yield figure("most dwellings within 3 m", 15, (14, 17), _most_dwellings)
    note = "Printed as ice, which would hold more than all the source heat."
    yield figure("slush per dwelling (m³)", 117, (95, 130), _of("slush_made_m3", over=DWELLINGS), note)


def _ground() -> Iterator[Figure]:
    figure = partial(Figure, "Section 5.5")
    yield figure("ground gain over source heat (%)", 13, (9, 17), _gain_percent, "Printed in the summary.")
    yield figure("more slush with perfect insulation (m)", 0.75, (0.3, 0.9), _change(DEPTH, insulation_m2_k_per_w=1e6))
    reason = "The direction agrees. The report takes a dwelling to add 0.75 m of slush. Its own 117 m³ suggest 0.25 m."
    yield figure(
        "fewer dwellings with perfect insulation", 1, None, _fewer_dwellings(insulation_m2_k_per_w=1e6), reason
    )
    name, tabled = "ground gain in granite over silty sand", _tabled_granite_ratio()
    reason = f"The direction agrees. The text says about 1.5, but the report's own tables give {tabled:.2f}."
    yield figure(name, 1.5, None, _granite_ratio, reason)
    yield figure(
        f"{name}, by appendix 2", tabled, (tabled * (1 - YEAR_SHARE), tabled * (1 + YEAR_SHARE)), _granite_ratio
    )
    reason = (
        "Printed as above 1, which holds for the 4.5 months of ice that its break-even assumes. The module has over 6."
    )
    yield figure("ground loss over gain, with groundwater at 5 m", 1, None, _groundwater_ratio, reason)

    figure = partial(Figure, "Section 5.6")
    note = "The report finds practically no change."
    yield figure("more slush with four neighbours (m)", 0, (-0.05, 0.05), _change(DEPTH, neighbours=4), note)
    yield figure(
        "warmest water with four neighbours (°C)", 21, (19.5, 22.5), _of("max_water_temperature_c", neighbours=4)
    )


def _load_and_slush() -> Iterator[Figure]:
    note = "Printed as 1 to 2 whole days. The text gives no height; 2 m is assumed."
    longer = _change("ice_days", screen_height_m=2)
    yield Figure("Section 5.7", "longer ice behind a screen (days)", 1.5, (0.5, 2.5), longer, note)

    figure = partial(Figure, "Section 5.8")
    yield figure("time with ice (days)", 187.5, (170, 205), _of("ice_days"), "Printed as 185 to 190.")
    yield figure("last ice (day of the year)", 150, (130, 161), _of("last_ice_day"))
    note = "The natural ice is about twice as thick here. The report cites 0.25 m as observed."
    yield figure("ice with one dwelling (m)", 0.2, None, _of("max_compact_ice_m", 1), note)
    reason = "The direction agrees: less load, earlier thaw. The natural ice is thicker here than in the report."
    yield figure("last ice with one dwelling (day of the year)", 87, None, _of("last_ice_day", 1), reason)

    figure = partial(Figure, "Section 5.9")
    note = "The report finds the store full, which is 3 m or more."
    yield figure("slush with 40 % water (m)", 3.0, (3.0, 4.0), _of(DEPTH, slush_water_share=0.4), note)
    fewer = _fewer_dwellings(slush_water_share=0.4)
    yield figure("fewer dwellings with 40 % water", 1, (1, 3), fewer, "Printed as at least one.")


def _geometry() -> Iterator[Check]:
    pit, trench = (make_pit(24, 24, 4, 45, is_trench) for is_trench in (False, True))
    volume_m3 = volume_above_m3(trench, 4.0)
    note = "The printed volume is that of a trench with two banks. The pit with four, which is simulated, has 1621 m³."
    yield near("Section 2.6: volume (m³)", 1920, volume_m3, 0.5, note=note)
    yield near("Section 2.6: share that may freeze (%)", 79, 100 * volume_above_m3(trench, COIL_TOP_M) / volume_m3, 0.5)
    note = "The printed area is that of the four banks, without the bottom."
    yield near("Section 2.6: area against the ground (m²)", 452.5, bank_area_m2(pit, 0.0), 0.05, note=note)


def _tabled_granite_ratio() -> float:
    gains = (
        printed_table("r107_appendix_2_tables_3_and_4").set_index("soil").filter(like="kwh").clip(upper=0).sum(axis=1)
    )
    return float(gains["granite"].sum() / gains["silty_sand"].sum())
