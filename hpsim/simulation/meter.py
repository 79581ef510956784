"""The site's one electricity meter. Behind it lie the plant, the other electricity, the panels and the batteries."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hpsim.components.battery import Battery
from hpsim.economics.bills import export_of
from hpsim.economics.settings import Economics
from hpsim.engine.accounts import ACCOUNTS
from hpsim.engine.component import Component
from hpsim.engine.history import nil
from hpsim.engine.trace import ratio
from hpsim.engine.wiring import End, Signal, Wiring
from hpsim.errors import SettingError
from hpsim.physics.kernel import Vector
from hpsim.simulation.record import Adviser, Record
from hpsim.units import JOULES_PER_KWH

# A connection of three phases at 230 V, evenly loaded, and the usual sizes of its fuses.
WATTS_PER_AMPERE = 3 * 230.0
FUSES_A = (16, 20, 25, 35, 50, 63, 80, 100, 125, 160, 200, 250, 315, 400, 500, 630, 800, 1000, 1250)
METER_FIGURES = (
    "grid_import_kwh",
    "grid_export_kwh",
    "curtailed_kwh",
    "peak_import_kw",
    "main_fuse_a",
    "self_consumption_share",
    "self_sufficiency_share",
)


class Exchange(NamedTuple):
    """What passes the meter in each step, and the solar power that the limit on export leaves unused."""

    import_w: Vector
    export_w: Vector
    curtailed_w: Vector


def export_limit_w(economics: Economics | None) -> float:
    """Return the highest power that may be sold."""
    export = export_of(economics.electricity) if economics else None
    return math.inf if export is None or export.limit_kw is None else export.limit_kw * 1e3


def exchange(net_w: Vector, economics: Economics | None) -> Exchange:
    """Return what the meter counts, if the site lacks this power in each step, or has over what is negative."""
    surplus_w = np.maximum(-net_w, 0.0)
    export_w = np.minimum(surplus_w, export_limit_w(economics))
    return Exchange(np.maximum(net_w, 0.0), export_w, surplus_w - export_w)


def site_exchange(record: Record, economics: Economics | None) -> Exchange:
    """Return what the meter counts in a run."""
    if not record.has_site:
        return Exchange(record.total_w("electricity"), nil(record.steps), nil(record.steps))
    beside_w = sum(each.beside_plant * record.total_w(name) for name, each in ACCOUNTS.items() if each.beside_plant)
    return exchange(record.total_w("electricity") + beside_w, economics)


def before_batteries_w(record: Record, plant_w: Vector | float) -> Vector:
    """Return what the site lacks with a plant that uses this power, before the batteries do anything."""
    return plant_w + record.total_w("other_electricity") - record.total_w("solar_electricity")


def batteries_in(components: Mapping[str, Component]) -> dict[str, Battery]:
    """Return the batteries by their names."""
    return {name: each for name, each in components.items() if isinstance(each, Battery)}


def check_batteries(components: Mapping[str, Component], wiring: Wiring) -> None:
    """Refuse a line from a battery, which is worked out after the plant."""
    for source, target in wiring.signals:
        if isinstance(components[source.component], Battery):
            raise SettingError(
                "plant.connections",
                f"leads {source} to {target}, but a battery follows the plant and cannot steer it. Remove that line, "
                'and set control.strategy = "prices".',
            )


def with_batteries(record: Record, adviser: Adviser | None = None) -> Record:
    """Return the record with what its batteries do."""
    if not batteries_in(record.components):
        return record
    lacking_w = before_batteries_w(record, record.total_w("electricity"))
    own = {
        Signal(End(name, key)): values
        for name, series in _battery_series(record, lacking_w, adviser)
        for key, values in series.items()
    }
    return replace(record, history=record.history | own)


def after_batteries_w(record: Record, lacking_w: Vector) -> Vector:
    """Return what a site that lacks this power would be left to buy, once the run's batteries have done their work."""
    if np.array_equal(lacking_w, before_batteries_w(record, record.total_w("electricity"))):
        return lacking_w + record.total_w("battery_charge") - record.total_w("battery_discharge")
    runs = _battery_series(record, lacking_w, record.battery_adviser)
    return sum((series["charge_w"] - series["discharge_w"] for _, series in runs), lacking_w)


def _battery_series(
    record: Record, lacking_w: Vector, adviser: Adviser | None
) -> Iterator[tuple[str, dict[str, Vector]]]:
    """Without advice, each battery in turn takes the surplus, or covers the lack."""
    batteries = batteries_in(record.components)
    advised_w = adviser(record, lacking_w) if adviser and batteries else {}
    for name, battery in batteries.items():
        series = battery.follow(advised_w.get(name, -lacking_w))
        lacking_w = lacking_w + series["charge_w"] - series["discharge_w"]
        yield name, series


def main_fuse_a(power_w: float) -> int:
    """Return the smallest main fuse that carries a power.

    >>> main_fuse_a(11e3), main_fuse_a(11.1e3), main_fuse_a(1e6)
    (16, 20, 1450)
    """
    current_a = power_w / WATTS_PER_AMPERE
    return next((size for size in FUSES_A if size >= current_a), math.ceil(current_a))


def meter_figures(record: Record, economics: Economics | None) -> dict[str, float | None]:
    """Return the summary's figures of the meter."""
    flows = site_exchange(record, economics)
    import_kwh, export_kwh, curtailed_kwh = map(record.kwh, flows)
    peak_w = float(flows.import_w.max())
    solar_w, used_share, own_share = record.total_w("solar_electricity"), None, None
    if record.has_site:
        # A battery that buys and sells passes electricity which is not the sun's.
        left_kwh = record.kwh(np.minimum(flows.export_w + flows.curtailed_w, solar_w))
        used_kwh = record.kwh(solar_w) - left_kwh
        used_share = ratio(used_kwh, record.kwh(solar_w))
        need_kwh = record.kwh(record.total_w("electricity") + record.total_w("other_electricity"))
        own_share = None if used_share is None else ratio(max(need_kwh - import_kwh, 0.0), need_kwh)
    highest_w = max(peak_w, float(flows.export_w.max())) if record.has_site else peak_w
    return {
        "grid_import_kwh": import_kwh,
        "grid_export_kwh": export_kwh,
        "curtailed_kwh": curtailed_kwh,
        "peak_import_kw": peak_w / 1e3,
        "main_fuse_a": main_fuse_a(highest_w) if highest_w > 0.0 else None,
        "self_consumption_share": used_share,
        "self_sufficiency_share": own_share,
    }


def meter_gap_kwh(record: Record) -> float:
    """Return the worst gap in the books of electricity.

    What is bought and made must be what is sold, used, lost and stored. The batteries' terminals play no part in this.
    """
    flows = site_exchange(record, None)
    net_w = flows.import_w - flows.export_w - before_batteries_w(record, record.total_w("electricity"))
    stored_j = np.zeros(record.steps)
    for name in batteries_in(record.components):
        net_w -= record.traces[name]["loss_w"]
        stored_j += record.traces[name]["stored_j"] - record.before[Signal(End(name, "stored_j"))]
    return float(np.abs(net_w.cumsum() * record.step_s - stored_j).max()) / JOULES_PER_KWH
