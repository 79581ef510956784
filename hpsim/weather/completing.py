"""Turns observations into weather for the models. It fills short gaps, derives or borrows the rest, and says so."""

import math
from dataclasses import astuple, replace
from typing import NamedTuple

import pandas as pd

from hpsim.documents.words import joined, say
from hpsim.errors import InputError
from hpsim.tables.hours import HOUR, SHORT_GAP_H, Gap, filled_words, gaps_in, laid_on
from hpsim.units import HOURS_PER_YEAR
from hpsim.weather.deriving import AIR, DEW, GLOBAL, PRECIPITATION, WIND, Derivation
from hpsim.weather.model import COLUMNS, WHOLE_YEAR_H, Place, Weather
from hpsim.weather.observing import FAR_KM, Observations, distance_km
from hpsim.weather.quantities import QUANTITIES
from hpsim.weather.settings import WeatherSettings
from hpsim.weather.sun import hours_late, place_from

# A period is worked out with this margin, so that it comes out the same alone as within a longer one.
_MARGIN = pd.Timedelta(days=10)
# Loggers write zeros for a sensor that they do not have. Nature gives none for this many days.
_DEAD_DAYS = {"precipitation": 180, "rain": 180, "global_irradiance": 190, "diffuse_irradiance": 190, "wind_speed": 30}
# Cloud serves only to derive radiation, and automatic stations often lose it.
CLOUD_GAP_H = 48
LATEST_NOON_H = 0.75
HEAVIEST_HOUR_MM, WETTEST_YEAR_MM = 100.0, 8000.0


class Completed(NamedTuple):
    """``refusals`` say why the weather cannot be used, if so. Where the precipitation is not known, a run is dry."""

    weather: Weather
    refusals: list[str]
    known_precipitation_mm: pd.Series


def complete(seen: Observations, settings: WeatherSettings, filler: Weather | None) -> Completed:
    """Return the weather of what was observed. A quantity that nothing tells is left out."""
    notes, warnings = list(seen.notes), list(seen.warnings)
    used = _whole_days(seen.index)
    known, by_day = _measured(seen, used, settings.longest_gap_h, notes)
    place = _located(seen, filler, warnings)
    borrowed = pd.DataFrame({name: laid_on(each, known.index) for name, each in filler.hours.items()} if filler else {})
    if filler and borrowed.isna().any(axis=None):
        raise InputError(f"fill_from, {filler.origin}, has less than a year. Give a whole one, or a climate.")
    if math.isnan(place.latitude_deg) and any("irradiance" in name for name in known):
        warnings.append(
            say("The sunshine cannot be used until its place is known. Set latitude_deg and longitude_deg.")
        )
    has_sunshine = any("irradiance" in name or name == "cloud" for name in known)
    sunshine_at_h = filler.sunshine_at_h if filler and not has_sunshine else seen.sunshine_at_h
    derivation = Derivation(known, by_day, place, borrowed, used, sunshine_at_h)
    hours = derivation.run().loc[used]
    notes += derivation.notes
    warnings += derivation.warnings
    if filler and derivation.borrowed:
        parts = [
            say("{what} ({hours} hours)", what=COLUMNS[name], hours=n) if n < len(used) else COLUMNS[name]
            for name, n in derivation.borrowed.items()
        ]
        warnings.append(
            say(
                "Taken from {name}, and so not measured with the rest: {what}.",
                name=filler.title,
                what=joined(parts, ", "),
            )
        )
        if (km := distance_km(astuple(place), astuple(filler.place))) > 2 * FAR_KM:
            warnings.append(
                say(
                    "{other}, which fills the weather, is {km:.0f} km from {name}.",
                    other=filler.name,
                    km=km,
                    name=seen.name,
                )
            )
    precipitation = hours[PRECIPITATION].copy()
    warnings += _doubts_of(precipitation, seen.typical) if hours[AIR].count() else []
    hours[PRECIPITATION] = precipitation.fillna(0.0)
    hours = hours.dropna(axis="columns", how="all")
    refusals = [
        _long_gaps(name, gaps, seen)
        for name in (AIR, DEW, WIND, GLOBAL)
        if name in hours and (gaps := gaps_in(hours[name]))
    ]
    if AIR not in hours:
        remedy = "Add a file that has. If its heading is not recognised, give that as columns.air_temperature."
        refusals.insert(0, f"{seen.origin} has no air temperature. {remedy}")
    weather = Weather(seen.name, seen.origin, place, hours, seen.typical, notes=tuple(notes), warnings=tuple(warnings))
    return Completed(replace(weather, sunshine_at_h=sunshine_at_h), refusals, precipitation)


def _whole_days(index: pd.DatetimeIndex) -> pd.DatetimeIndex:
    """A year in UTC starts an hour or so off the local midnight, and is still a whole year."""
    if len(index) < WHOLE_YEAR_H:
        return index
    return pd.date_range(index[0].round("D"), (index[-1] + HOUR).round("D") - HOUR, freq="h")


def _measured(
    seen: Observations, used: pd.DatetimeIndex, longest_h: float | None, notes: list[str]
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return each quantity with its short gaps filled, and whether its values are daily."""
    ends = [end for hourly in seen.series.values() for end in hourly.values.index[[0, -1]]]
    first, last = max(used[0] - _MARGIN, min(*ends, used[0])), min(used[-1] + _MARGIN, max(*ends, used[-1]))
    index = pd.date_range(first, last, freq="h")
    known, by_day = pd.DataFrame(index=index), pd.DataFrame(index=index)
    filled: dict[tuple[int, str], list[str]] = {}
    for name in (name for name in QUANTITIES if name in seen.series):
        quantity, hourly = QUANTITIES[name], seen.series[name]
        if name in _DEAD_DAYS:
            years = hourly.values.groupby(hourly.values.index.year)
            silent = (years.transform("max") == 0) & (years.transform("count") >= 24 * _DEAD_DAYS[name])
            if silent.any() or (hourly.values.max() == 0 and hourly.values.count() >= 24 * _DEAD_DAYS[name]):
                hourly = hourly.masked(silent | (hourly.values.max() == 0))
                notes.append(say("Any {quantity} that is zero all year counts as missing.", quantity=quantity.label))
        hourly = hourly.over(index)
        values = hourly.filled(longest_h, CLOUD_GAP_H if name == "cloud" else SHORT_GAP_H)
        outside = (index < seen.index[0]) | (index > seen.index[-1])
        values = values.fillna(hourly.filled(24.0).where(outside))
        mended = values.notna() & hourly.values.isna()
        if quantity.kind == "total":
            values = values.mask(mended, 0.0)
        if values[used].count() <= len(used) / 10 and name != "air_temperature":
            if values[used].count():
                notes.append(say("The few values of {quantity} are not used.", quantity=quantity.label))
            continue
        known[name], by_day[name] = values, hourly.step_h >= 24
        if count := int(mended[used].sum()):
            how = say("taken as dry") if quantity.kind == "total" else say("interpolated")
            filled.setdefault((count, how), []).append(quantity.label)
        if name == "air_temperature" and 1 < (step_h := hourly.step_h[used].median()) != 24:
            notes.append(_few_readings(step_h))
    notes += [filled_words(count, joined(labels, ", "), how) for (count, how), labels in filled.items()]
    return known, by_day


def _few_readings(step_h: float) -> str:
    if step_h > 24:
        return say("The air temperature has one value in {days:.0f} days, and so no cold spells.", days=step_h / 24)
    return say(
        "The air temperature has up to {step_h:g} hours between its readings, and is interpolated.", step_h=step_h
    )


def _located(seen: Observations, filler: Weather | None, warnings: list[str]) -> Place:
    """Return the place, from the sunshine or the filler if the files do not tell, and check the clock by the sun."""
    place, hourly = seen.place, seen.series.get("global_irradiance") or seen.series.get("diffuse_irradiance")
    sunshine = hourly.values[hourly.step_h <= 3].dropna()[: 24 * 3653] if hourly else pd.Series()
    if (sunshine > 0).sum() < 12 or sunshine.index.hour.nunique() < 24:
        if filler and math.isnan(place.latitude_deg):
            return replace(filler.place, utc_offset_h=place.utc_offset_h)
        return place
    if math.isnan(place.latitude_deg):
        place = place_from(sunshine, place.utc_offset_h)
        warnings.append(
            say(
                "{origin} does not say where it is from. Its sunshine fits about {latitude_deg:g}° north and "
                "{longitude_deg:g}° east, which are used unless latitude_deg and longitude_deg are set.",
                origin=seen.origin,
                latitude_deg=place.latitude_deg,
                longitude_deg=place.longitude_deg,
            )
        )
    elif len(sunshine) > 30 * 24 and abs(late_h := hours_late(sunshine, place, seen.sunshine_at_h)) > LATEST_NOON_H:
        warnings.append(
            say(
                "The sunshine in {origin} comes {late_h:.1f} hours {side} the sun at its place. Check the "
                "settings time_zone, stamps and longitude_deg.",
                origin=seen.origin,
                late_h=abs(late_h),
                side=say("after") if late_h > 0 else say("before"),
            )
        )
    return place


def _doubts_of(precipitation: pd.Series, typical: bool) -> list[str]:
    gaps, warnings = gaps_in(precipitation), list[str]()
    if precipitation.isna().all():
        warnings.append(say("The weather has no precipitation, so no snow falls. Ice grows thicker than it would."))
    elif gaps:
        warnings.append(
            say(
                "The weather has no precipitation for {hours} hours, the longest stretch {dates}. No snow falls then, "
                "unless fill_from is set.",
                hours=sum(gap.hours for gap in gaps),
                dates=max(gaps, key=lambda gap: gap.hours).words(typical),
            )
        )
    if precipitation.max() > HEAVIEST_HOUR_MM:
        warnings.append(
            say("The precipitation reaches {mm:.0f} mm in an hour. Check its unit.", mm=precipitation.max())
        )
    elif precipitation.count() > 90 * 24 and (yearly_mm := precipitation.mean() * HOURS_PER_YEAR) > WETTEST_YEAR_MM:
        warnings.append(say("The precipitation comes to {mm:,.0f} mm a year. Check its unit.", mm=yearly_mm))
    return warnings


def _long_gaps(name: str, gaps: list[Gap], seen: Observations) -> str:
    more = f", and in {len(gaps) - 3} more gaps" if len(gaps) > 3 else ""
    remedies = ["choose a period without it"] * (len(seen.index) > 2 * HOURS_PER_YEAR)
    remedies += ["set fill_from to a climate"] * (name != AIR)
    remedies.append(f"set longest_gap_h to {max(gap.hours for gap in gaps)} to have it interpolated")
    causes = "".join(f" {warning}" for warning in seen.warnings)
    return (
        f"{seen.origin} has no {COLUMNS[name]} {', '.join(gap.words(seen.typical) for gap in gaps[:3])}{more}.{causes} "
        f"Only gaps of up to {SHORT_GAP_H} hours, or three readings, are filled. "
        f"Mend the file, or {', or '.join(remedies)}."
    )
