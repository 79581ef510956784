"""Refuses a measured load that is far out of proportion to its plant, which is nearly always a wrong unit."""

from contextlib import suppress

from hpsim.errors import InputError, SettingError
from hpsim.inputs.settings import validated
from hpsim.scenario.model import Part
from hpsim.series.in_files import as_typed
from hpsim.series.kinds import PowerSeries

# Both assumed. A load's mean is about a third of its plant's size, and a wrong prefix multiplies it by a thousand.
LARGEST_MEAN, SMALLEST_PEAK = 50.0, 1 / 300
_NEXT_UNITS = ("W", "kW", "MW"), ("Wh", "kWh", "MWh")


def check_proportions(parts: dict[str, Part]) -> None:
    """Compare each measured load with the producers' sizes, if they are given. A unit that the user set is trusted."""
    producers = [part for part in parts.values() if "heat_kw" in part.settings and "serves" in part.settings]
    main = [part for part in producers if not getattr(part.cls, "_stands_by", False)] or producers
    if not main or not all(part.settings["heat_kw"] for part in main):
        return
    size_kw = sum(part.settings["heat_kw"] or 0.0 for part in producers)
    loads = {
        name: each for name, part in parts.items() if isinstance(each := part.settings.get("measured"), PowerSeries)
    }
    # A stand-by may be of any size, and a small load may have a large one beside it.
    least_kw = SMALLEST_PEAK * min(part.settings["heat_kw"] for part in main)
    has_one_load = sum("season" in part.settings or "dwellings" in part.settings for part in parts.values()) == 1
    for name, series in loads.items():
        kw = series.readings.hourly(0.0).values / 1e3
        is_small = has_one_load and not getattr(main[0].cls, "_stands_by", False) and 0 < kw.max() < least_kw
        if series.unit is None and series.largest_kw is None and (kw.mean() > LARGEST_MEAN * size_kw or is_small):
            problem = (
                f"is needed, since {series.name} has a mean of {kw.mean():,.3g} kW and a peak of {kw.max():,.3g} kW, "
                f"and the plant gives {size_kw:,.3g} kW. Set it to mend the unit or to confirm it."
            )
            raise SettingError(f"components.{name}.measured.unit", problem + _choices(series))


def _choices(series: PowerSeries) -> str:
    unit, lines = series.readings.found[0].settings["unit"][0], ""
    for other in next((each for each in _NEXT_UNITS if unit in each), (unit,)):
        with suppress(InputError):
            trial = validated(PowerSeries, series.model_dump() | {"unit": other})
            lines += f" With unit = {as_typed(other)} it gives {trial.first_year(trial.readings)}."
    return lines
