"""What the report says and shows of the bills and their fit."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hpsim.components.billed_load.fitting import Fit, FitInputs
from hpsim.documents.words import joined, say
from hpsim.engine.trace import Trace
from hpsim.units import HOURS_PER_DAY, HOURS_PER_YEAR

# Assumed: a year is seldom further from the normal than this, and good bills scatter less than this.
MOST_WARMER_K, MOST_SCATTER = 4.0, 0.25
# Assumed: a year's heat beyond these is more likely a slip of a thousand, such as litres typed as m³.
LEAST_KWH, MOST_KWH = 1e3, 12e6

_LACKS = {
    "few": say("Fewer than three bills cannot tell hot water from space heating."),
    "alike": say(
        "The bills' weather is too much alike to tell hot water from space heating. Give bills by the month, with "
        "both summer and winter."
    ),
    "unrelated": say(
        "The bills do not follow the weather, so only their sum is used. They may be equal instalments or estimates. "
        "If the load really does not follow the weather, use a load_profile."
    ),
}


def warnings_of(fit: Fit, inputs: FitInputs) -> Iterator[str]:
    """Yield what may bend the result."""
    yearly_kwh = np.average(fit.bills.power_w, weights=fit.bills.hours) * HOURS_PER_YEAR / 1e3
    if not LEAST_KWH <= yearly_kwh <= MOST_KWH:
        template = "The bills give {kwh:,.0f} kWh of heat a year, which few buildings use. Check their unit."
        yield say(template, kwh=yearly_kwh)
    if fit.weather.known == "nothing":
        yield say(
            "The weather of the billed time is not known, so that year is taken as normal, and the bills are not "
            "corrected. A mild year can have 15 % less heat. Give bills_weather, or a column of degree days."
        )
    if fit.lack and inputs.hot_water_kwh is None:
        assumed = say("Hot water is assumed to have the share that is usual for this use. You can give hot_water_kwh.")
        yield joined([_LACKS[fit.lack], assumed])
    elif fit.lack == "unrelated":
        yield _LACKS[fit.lack]
    for bill in np.flatnonzero(fit.misfits):
        yield say(
            "The delivery for {first:%Y-%m-%d} to {last:%Y-%m-%d} does not fit. It gives {billed:,.0f} kWh of heat, "
            "where the fit gives {fitted:,.0f} kWh. It is kept, since the tank may not have been filled each time. "
            "Check it."
            if fit.counted[bill]
            else "The bill for {first:%Y-%m-%d} to {last:%Y-%m-%d} does not fit, and is left out. It gives "
            "{billed:,.0f} kWh of heat, where the others point to {fitted:,.0f} kWh. Check it.",
            first=fit.starts[bill],
            last=fit.ends[bill],
            billed=fit.bills.power_w[bill] * fit.bills.hours[bill] / 1e3,
            fitted=fit.fitted_w[bill] * fit.bills.hours[bill] / 1e3,
        )
    if not fit.lack and (fit.scatter or 0.0) > MOST_SCATTER:
        template = "The bills scatter by {scatter:.0%} round the fit, so hot water and the design load are uncertain."
        yield say(template, scatter=fit.scatter)
    if fit.weather.known in ("degree_days", "mean_c") and abs(fit.warmer_k or 0.0) > MOST_WARMER_K:
        yield say(
            "The bills' own column puts their time {warmer:+.1f} K from the weather of the run. That is unusual. Check "
            "the column, the place and degree_days_base_c.",
            warmer=fit.warmer_k,
        )


def notes_of(fit: Fit, inputs: FitInputs) -> Iterator[str]:
    """Yield what the load rests on."""
    found = fit.signature
    yield say(
        "The bills give {kwh:,.0f} kWh of heat in {days:,.0f} days. The signature has a base load of {base:,.0f} kWh a "
        "year, which is taken as hot water, and {loss:,.0f} W/K below {balance:.1f} °C.",
        kwh=fit.bills.power_w @ fit.bills.hours / 1e3,
        days=fit.bills.hours.sum() / HOURS_PER_DAY,
        base=found.base_w * HOURS_PER_YEAR / 1e3,
        loss=found.loss_w_per_k,
        balance=found.balance_c,
    )
    if fit.weather.known != "nothing":
        yield joined([_origin(fit, inputs), _correction(fit)])
    if not fit.counted.all():
        yield say(
            "With the bills that are left out, the heat would change by {change:+.0%}.", change=fit.with_misfits - 1
        )


def _origin(fit: Fit, inputs: FitInputs) -> str:
    if fit.weather.known == "degree_days":
        template = "The bills' degree days give their weather. They are taken to count from {base:g} °C."
        return say(template, base=inputs.degree_days.base_c)
    if fit.weather.known == "mean_c":
        return say("The bills' mean temperatures give their weather.")
    if inputs.bills_weather:
        return say("The weather of the billed time is {name}.", name=inputs.bills_weather.name)
    return say("The weather of the run covers the billed time.")


def _correction(fit: Fit) -> str | None:
    if fit.in_normal_year is None or abs(fit.in_normal_year - 1) < 0.0005:
        return None
    template = "The correction to the mean year of the run's weather is {change:+.1%}."
    return say(template, change=fit.in_normal_year - 1)


def design_note(fit: Fit, load_kw: float, day_kw: float, outdoor_c: float) -> str:
    """Return the design load with its method, and how far it can be trusted."""
    method = say(
        "The design load is {load:,.1f} kW. It is the signature at {outdoor:.1f} °C, in the busiest hour of a usual "
        "week. The mean of that day is {day:,.1f} kW.",
        load=load_kw,
        outdoor=outdoor_c,
        day=day_kw,
    )
    is_weak = fit.lack or fit.weather.known == "nothing" or (fit.scatter or 0.0) > MOST_SCATTER
    doubt = say(
        "Bills give the energy well, but the peak poorly. The design load may be {share:.0%} off, and is more often "
        "too low than too high. Measure a cold week before you size the backup tightly.",
        share=0.35 if is_weak else 0.25,
    )
    return joined([method, doubt])


def bills_chart(trace: Trace) -> Any:
    """Draw each bill beside what the signature gives for its time."""
    from hpsim.documents import charts

    fit: Fit = trace.component.fit
    lengths_ms = fit.bills.hours * 3.6e6
    middles = (fit.starts + (fit.ends - fit.starts) / 2).to_numpy()
    figure = charts.blank("", say("Mean heat (kW)")).update_layout(barmode="overlay", showlegend=True)
    for chosen, name, colour in _kinds_of_bills(fit):
        figure.add_bar(
            x=middles[chosen],
            y=fit.bills.power_w[chosen] / 1e3,
            width=0.92 * lengths_ms[chosen],
            name=charts.label(name),
            marker_color=colour,
            yhoverformat=".4~r",
        )
    name, marker = charts.label(say("Fitted")), {"color": charts.INK, "size": 8}
    return figure.add_scatter(
        x=middles, y=fit.fitted_w / 1e3, name=name, mode="markers", marker=marker, yhoverformat=".4~r"
    )


def signature_chart(trace: Trace) -> Any:
    """Draw the bills against the outdoor temperature, and the signature out to the design point."""
    from hpsim.documents import charts

    load = trace.component
    fit: Fit = load.fit
    found = fit.signature
    line_c = np.array([min(load.design_outdoor_c, fit.air_c.min()), found.balance_c, max(fit.air_c.max(), 23.0)])
    line_w = found.base_w + found.loss_w_per_k * np.maximum(found.balance_c - line_c, 0.0)
    figure = charts.blank(say("Outdoor temperature (°C)"), say("Mean heat (kW)"))
    name = charts.label(say("Signature, as a mean of the week"))
    figure.add_scatter(x=line_c, y=line_w / 1e3, name=name, mode="lines", line_color=charts.INK)
    points = [
        (fit.air_c[chosen], fit.bills.power_w[chosen], name, colour) for chosen, name, colour in _kinds_of_bills(fit)
    ]
    points.append((np.array([load.design_outdoor_c]), np.array([load.design_w]), say("Design load"), charts.GREEN))
    for air_c, power_w, name, colour in points:
        marker = {"color": colour, "size": 9}
        figure.add_scatter(x=air_c, y=power_w / 1e3, name=charts.label(name), mode="markers", marker=marker)
    return figure.update_traces(xhoverformat=".1f", yhoverformat=".4~r").update_yaxes(rangemode="tozero")


def _kinds_of_bills(fit: Fit) -> list[tuple[Any, str, str]]:
    from hpsim.documents.charts import SKY, VERMILION

    kinds = (~fit.misfits, say("Bills"), SKY), (fit.misfits, say("Bills that do not fit"), VERMILION)
    return [each for each in kinds if each[0].any()]
