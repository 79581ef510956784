"""A component's ``measured`` series, in the hours of a run."""

from typing import Any

import numpy as np

from hpsim.documents.words import say
from hpsim.engine.site import Site
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.series.measured import Measured


def measured_at(site: Site, series: Measured, needed: Any = True, key: str = "measured") -> Vector:
    """Return a value for each of the site's hours, and pass on what there is to warn of.

    Of a run over a period, the series need cover only that. Its values there stand in for what it lacks around it.
    """
    needed = np.broadcast_to(needed, len(site.times))
    try:
        values, warnings = _part(site, series, needed, site.period or slice(None))
    except SettingError as error:
        raise SettingError(f"{key}.{error.key}", error.problem) from None
    site.warnings.extend(warnings)
    site.notes.extend(series.notes(np.where(needed[site.period or slice(None)], values, np.nan)))
    if site.period is None:
        return values

    whole = values[(np.arange(len(site.times)) - site.period.start) % len(values)] * needed
    warm_up, after = slice(0, site.period.start), slice(site.period.stop, len(site.times))
    for hours in (each for each in (warm_up, after) if each.start < each.stop):
        try:
            whole[hours] = _part(site, series, needed, hours)[0]
        except SettingError:
            if hours is warm_up:
                template = (
                    "Its measured {quantity} does not cover the warm-up, so that of the period is repeated there."
                )
                site.warn(say(template, quantity=series.label))
    return whole


def _part(site: Site, series: Measured, needed: np.ndarray, hours: slice) -> tuple[Vector, list[str]]:
    dates = None if site.dates is None else site.dates[hours]
    return series.on(site.times[hours], dates, site.utc_offset_h, needed[hours])
