"""Runs a scenario: warm-up years, then the reported ones."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import groupby, repeat

import numpy as np
import pandas as pd

from hpsim.documents.words import say
from hpsim.economics.bills import buying_prices
from hpsim.economics.costs import Costs
from hpsim.economics.settings import Economics
from hpsim.engine.component import Component, declaration, is_built_in
from hpsim.engine.plant import Plant
from hpsim.engine.ports import HeatLoad
from hpsim.engine.stepping.secant import TOLERANCE
from hpsim.engine.wiring import End
from hpsim.physics.kernel import Vector
from hpsim.scenario.layers import blaming
from hpsim.scenario.loading import Source, load
from hpsim.scenario.model import Scenario, definition
from hpsim.simulation.billing import meter_of
from hpsim.simulation.costing import plant_costs
from hpsim.simulation.memory import check_memory, empty_history
from hpsim.simulation.meter import check_batteries, with_batteries
from hpsim.simulation.period import period_timeline
from hpsim.simulation.record import Record
from hpsim.simulation.reference import of_reference, reference_costs
from hpsim.simulation.result import Run, record_of
from hpsim.simulation.timeline import Timeline, timeline
from hpsim.units import HOURS_PER_DAY

# A long warm-up only has to settle ground and water, so its steps are longer. They shorten by year, since the last
# years count most. A short one gains little by that, and so stays exact.
LONG_WARM_UP_YEARS, LAST_STEPS_H, EARLIER_STEP_H = 3, (8, 2), 24
# Comparing the ends of two years takes time too, so it is done only if it can spare this many steps.
STEPS_WORTH_A_LOOK = 2000

DAILY_MEANS = say(
    "A component of your own reads whole days, so the plant is worked in daily means. Peaks and backup heat come out "
    'too low. Set step = "1h", or give its class longest_step_h = 1.'
)


def simulate(scenario: Source) -> Run:
    """Run a scenario, or whatever ``load`` can make one of."""
    if not isinstance(scenario, Scenario):
        scenario = load(scenario)
    with blaming(definition(scenario).layers):
        record = _whole_record(scenario)
        return Run(scenario, record, plant_costs(scenario, record, reference_costs(scenario, _whole_record)))


def repriced(run: Run, scenario: Scenario) -> Run:
    """Return the result of a scenario that has the plant and the weather of a run, but its own name and prices."""
    if record_of(run).read_prices:
        return simulate(scenario)
    with blaming(definition(scenario).layers):
        costs = plant_costs(scenario, record_of(run), reference_costs(scenario, _whole_record))
        return Run(scenario, record_of(run), costs, like=run)


def single_years(result: Run) -> Iterator[Run]:
    """Yield each year of a run through a long record as a result of its own, against the reference's same year."""
    scenario, settings = result.scenario, definition(result.scenario).file.simulation

    def yearly_costs(plant: Scenario) -> list[Costs | None]:
        plant = load(plant, {"simulation.years": settings.years, "simulation.start": settings.start})
        return [plant_costs(plant, year) for year in _years_of(plant, _whole_record(plant))]

    references = of_reference(scenario, yearly_costs) or repeat(None)
    for year, reference in zip(_years_of(scenario, record_of(result)), references, strict=False):
        yield Run(scenario, year, plant_costs(scenario, year, reference))


def _years_of(scenario: Scenario, whole: Record) -> Iterator[Record]:
    start, before = definition(scenario).file.simulation.start, whole.before
    for year, weather in zip(whole.timeline.years, scenario.weather.years(start).values(), strict=False):
        steps = slice(year.first_hour // whole.step_h, (year.first_hour + year.hours) // whole.step_h)
        history = {signal: values[steps] for signal, values in whole.history.items()}
        yield replace(whole, timeline=timeline(weather, start, 1), history=history, before=before, on_demand=None)
        before = {signal: float(values[-1]) for signal, values in history.items()}


def _whole_record(scenario: Scenario) -> Record:
    inside = definition(scenario)
    economics, control = inside.file.economics, inside.file.control
    if economics is None or control.strategy == "demand":
        return with_batteries(_record(scenario, {}))
    from hpsim.simulation.control.steering import controlled

    return controlled(partial(_record, scenario), inside.wiring, economics, control)


def _record(scenario: Scenario, advice: Mapping[End, Vector]) -> Record:
    """Run the plant. The advice has a value for each reported hour, so the warm-up is on demand."""
    inside = definition(scenario)
    settings = inside.file.simulation
    if settings.period:
        years = period_timeline(scenario.weather, settings.period, settings.warmup_years)
    else:
        years = timeline(scenario.weather, settings.start, settings.years)
    components = {name: part.build() for name, part in inside.parts.items()}
    step_h = HOURS_PER_DAY if settings.step == "1d" and _needs_days(components.values()) else 1
    steps_in_all = sum(year.hours for year in years.years) // step_h
    check_memory(components.values(), steps_in_all)
    check_batteries(components, inside.wiring)
    site, priced = years.site(step_h), set[str]()
    if inside.file.economics:
        site.prices = partial(_prices, inside.file.economics, years, priced)
    plant = Plant(components, inside.wiring, site, advice)

    history = empty_history(len(plant.recorded), steps_in_all)
    warm_hours = _warm_up(plant, years, step_h, settings.warmup_years)
    before, done = plant.snapshot(), 0
    for year in years.years:
        steps = range(done, done + year.hours // step_h)
        for end, values in advice.items():
            plant.steer(end, warm_hours + year.first_hour, values[steps.start : steps.stop])
        plant.run(warm_hours + year.first_hour, history, steps, partial(_date, years, step_h, done, 0))
        done = steps.stop
    has_loads = any(isinstance(port, HeatLoad) for port in inside.wiring.ports.values())
    return Record(
        timeline=years,
        step_h=step_h,
        components=components,
        declared={name: plant.declared[name] for name in components},
        history=plant.signals_in(history),
        before=dict(zip(plant.recorded, before.tolist(), strict=True)),
        setup_warnings=[
            *(years.surround.warnings if years.surround else ()),
            *plant.warnings,
            *([DAILY_MEANS] if step_h > 1 and has_loads else []),
        ],
        setup_notes=[*_period_notes(scenario, years), *plant.notes],
        read_prices=bool(priced),
    )


def _prices(economics: Economics, years: Timeline, priced: set[str], source: str) -> Vector:
    """Return a source's price in each of the site's hours, and note that it was read. A period's serve round it too."""
    priced.add(source)
    prices = buying_prices(economics.carrier(source), meter_of(years, 1))[: len(years.times)]
    if years.surround is None:
        return prices
    return prices[(np.arange(len(years.surround.times)) - years.surround.period.start) % len(prices)]


def _warm_up(plant: Plant, years: Timeline, step_h: int, warmup_years: int) -> int:
    """Run the warm-up, and return the site's hour at which reporting begins."""
    if years.surround is None:
        _repeat_first_year(plant, years, step_h, warmup_years)
        return 0
    hours, stretch_h = years.surround.period.start, years.years[0].hours
    for hour in range(0, hours, stretch_h):
        times = years.surround.times[hour : min(hour + stretch_h, hours) : step_h]
        plant.run(hour, None, range(len(times)), partial(_warmup_date, times))
    return hours


def _repeat_first_year(plant: Plant, years: Timeline, step_h: int, count: int) -> None:
    """Run the warm-up years, until they are all done or nothing changes any more."""
    steps_h = [step_h] * count
    if count >= LONG_WARM_UP_YEARS and plant.allows_steps_of(EARLIER_STEP_H):
        steps_h = [*[EARLIER_STEP_H] * count, *LAST_STEPS_H][-count:]
    for own_h, group in groupby(range(1, count + 1), key=lambda year: steps_h[year - 1]):
        numbers, steps, before = list(group), range(years.years[0].hours // own_h), None
        may_stop = (len(numbers) - 2) * len(steps) >= STEPS_WORTH_A_LOOK
        plant.take_steps_of(own_h)
        for year in numbers:
            plant.run(0, None, steps, partial(_date, years, own_h, 0, year))
            now = plant.state() if may_stop and year < numbers[-1] else None
            if before is not None and now is not None and _has_settled(before, now, count - year):
                break
            before = now
    plant.take_steps_of(step_h)


def _has_settled(before: Vector, now: Vector, years_left: int) -> bool:
    """Tell whether the warm-up may stop: no number would move by more than the solver's error at this year's pace."""
    allowed = TOLERANCE / years_left
    moved = now != before  # most are settings, and comparing them with a tolerance would take long
    return np.allclose(now[moved], before[moved], rtol=allowed, atol=allowed, equal_nan=True)


def _period_notes(scenario: Scenario, years: Timeline) -> Iterator[str]:
    if years.surround is None:
        return
    yield from years.surround.notes
    file = definition(scenario).file
    if file.simulation.years > 1:
        yield say("The period is run once. The setting simulation.years is not used.")
    if file.economics:
        yield say("Costs are worked out for whole years only, so this period has none.")


def _warmup_date(times: pd.DatetimeIndex, step: int) -> str:
    return f"{times[step]:%Y-%m-%d %H:%M}, in the warm-up"


def _needs_days(components: Collection[Component]) -> bool:
    """Tell whether users' own components hold the plant to daily steps. Any other plant is worked by the hour.

    One that reads its step's hours as an array may count on 24 of them. So may a plant of nothing but users' own.
    """
    if any(each.longest_step_h < HOURS_PER_DAY for each in components):
        return False
    own = [type(each) for each in components if not is_built_in(type(each))]
    return len(own) == len(components) or any(declaration(cls).with_role("hourly") for cls in own)


def _date(years: Timeline, step_h: int, steps_before: int, warmup_year: int, step: int) -> str:
    return years.date((steps_before + step) * step_h, with_time=step_h < HOURS_PER_DAY, warmup_year=warmup_year)
