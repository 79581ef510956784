"""A building whose heat demand is fitted to its bills."""

from contextlib import suppress
from functools import lru_cache
from typing import Any, Literal

import numpy as np
import pandas as pd

from hpsim.catalogue.use import USES, Use
from hpsim.components.billed_load import reporting
from hpsim.components.billed_load.billed_weather import DegreeDays
from hpsim.components.billed_load.fitting import FitInputs, fitted
from hpsim.components.billed_load.given import Air, AnyBills, BillsWeather, Periods, periods_of
from hpsim.components.common.hours import LivedIn, Stretch, ask_with_circulation, felt_in, levels_of
from hpsim.documents.words import say
from hpsim.engine.fields import REQUIRED, figure, internal, parameter, series
from hpsim.engine.own_chart import own_chart
from hpsim.engine.site import Site
from hpsim.errors import InputError, SettingError
from hpsim.physics.fuels import FuelName
from hpsim.physics.loads.signature import Signature
from hpsim.units import HOURS_PER_DAY, HOURS_PER_YEAR
from hpsim.weather.extremes import design_outdoor_c

# All assumed: a boiler's efficiency, the most that a boiler can have, a dwelling's heat in a year, and its draws.
USUAL_EFFICIENCY, MOST_EFFICIENCY = 0.8, 1.1
DWELLING_KWH, DWELLING_DRAWS_KWH = 15_000.0, 1500.0


class BilledLoad(LivedIn):
    """A building that is known by its bills. They give its heat signature, and that gives the hours of any weather."""

    type_label = "Billed building"

    bills: AnyBills = parameter(REQUIRED, "Bills. A table of any periods, or twelve numbers with their year and unit")
    bills_weather: BillsWeather | None = parameter(None, "Weather of the billed time. It has the keys of [weather]")
    fuel: Literal[FuelName, "electricity"] | None = parameter(None, "Fuel on the bills. Unset: they are of heat")
    efficiency: float = parameter(
        None, "Yearly efficiency of the old boiler. Unset: 0.8, or 1 on electricity (assumed)", ge=0.1, le=6
    )
    use: Use = parameter("dwelling", "Kind of use. It gives the weekly patterns")
    dwellings: int = parameter(
        None, "Number of dwellings. Among more, the draws even out. Unset: by the heat", ge=1, le=1_000_000
    )
    hot_water_kwh: float | None = parameter(
        None, "Hot water in a year. It is for the whole building, with circulation. Unset: fitted", ge=0, le=1e12
    )
    other_kwh: float = parameter(
        0.0, "Other use on the bills in a year. Such as household electricity, or gas for cooking", ge=0, le=1e12
    )
    degree_days_base_c: float | None = parameter(
        None, "Base of the bills' degree days. Unset: by their heading, or 17 °C", ge=10, le=25
    )
    degree_days_limit_c: float | None = parameter(
        None, "Heating limit of the bills' degree days. Warmer days have none. Unset: the base", ge=5, le=25
    )
    design_outdoor_c: float = parameter(
        None, "Design outdoor temperature. Unset: the coldest day of one winter in five", ge=-60, le=7
    )

    heating_w: float = series("Space heating")

    design_w: float = internal("The demand in the busiest hour at the design temperature")
    design_day_w: float = internal("The mean demand of that day")

    design_load_kw = figure("Design load", lambda trace: trace.component.design_w / 1e3)
    design_mean_kw = figure("Mean load of the design day", lambda trace: trace.component.design_day_w / 1e3)
    base_load_kw = figure("Base load", lambda trace: trace.component.fit.signature.base_w / 1e3)
    loss_w_per_k = figure("Heat loss", lambda trace: trace.component.fit.signature.loss_w_per_k)
    balance_c = figure("Balance temperature", lambda trace: trace.component.fit.signature.balance_c)
    scatter_share = figure("Scatter of the bills round the fit", lambda trace: trace.component.fit.scatter)

    bills_chart = own_chart("the bills and the fit", reporting.bills_chart)
    signature_chart = own_chart("heat signature", reporting.signature_chart)

    @staticmethod
    def _implied(settings: dict[str, Any]) -> dict[str, Any]:
        """A price of gas is for the same kWh as the bills have, unless the scenario says otherwise."""
        return {"economics.gas.basis": settings["bills"].basis or "gross"} if settings["fuel"] == "gas" else {}

    def check(self) -> None:
        super().check()
        if self.fuel is None and self.efficiency is not None:
            raise SettingError("efficiency", "has no place with bills of heat. Name the fuel, or remove it.")
        if self.fuel != "electricity" and (self.efficiency or 0.0) > MOST_EFFICIENCY:
            raise SettingError(
                "efficiency", f"must be at most {MOST_EFFICIENCY:g} for a fuel, not {self.efficiency:g}."
            )
        counted = self._degree_days(self._periods())
        if counted.limit_c > counted.base_c:
            raise SettingError("degree_days_limit_c", f"must be at most the base, {counted.base_c:g}.")

    def _degree_days(self, periods: Periods) -> DegreeDays:
        return DegreeDays.by(periods.degree_days_heading, self.degree_days_base_c, self.degree_days_limit_c)

    def _periods(self) -> Periods:
        try:
            return periods_of(self.bills, None if self.fuel == "electricity" else self.fuel)
        except SettingError as error:
            raise SettingError(f"bills.{error.key}", error.problem) from None

    def setup(self, site: Site) -> None:
        assert site.whole_air_c is not None
        run_weather = Air(Stretch(site.whole_air_c.index, site.whole_air_c.to_numpy()), site.dates is not None)
        inputs = self._fit_inputs(site, run_weather)
        self.fit = fitted(inputs)
        found = self.fit.signature
        if self.design_outdoor_c is None:
            self.design_outdoor_c = _design_outdoor_c(run_weather.hours, self.fit.weather.hours)
        if self.design_outdoor_c >= found.balance_c:
            raise SettingError("design_outdoor_c", f"must be below the balance temperature, {found.balance_c:g}.")

        hours = Stretch.of(site)
        deficit_k = np.maximum(found.balance_c - felt_in(hours, self.lag_h), 0.0)
        site.feed("heating_w", found.loss_w_per_k * deficit_k * levels_of(self.use, hours).heating)
        self.feed_supply_curve(site, deficit_k / (found.balance_c - self.design_outdoor_c))
        draws_kwh = (1.0 - self.circulation_share) * found.base_w * HOURS_PER_YEAR / 1e3
        self.feed_draws(site, self.use, found.base_w, self.dwellings or max(draws_kwh / DWELLING_DRAWS_KWH, 1.0))
        self._find_design_load(found)

        site.warnings.extend(reporting.warnings_of(self.fit, inputs))
        site.notes.extend(reporting.notes_of(self.fit, inputs))
        site.note(reporting.design_note(self.fit, self.design_w / 1e3, self.design_day_w / 1e3, self.design_outdoor_c))

    def _fit_inputs(self, site: Site, run_weather: Air) -> FitInputs:
        """Fill in the settings that the fit needs, and pass on what there is to say of the files."""
        periods = self._periods()
        site.warnings.extend(periods.warnings)
        site.notes.extend(periods.notes)
        if self.bills_weather:
            site.warnings.extend(self.bills_weather.air.warnings)
        if self.efficiency is None and self.fuel:
            self.efficiency = 1.0 if self.fuel == "electricity" else USUAL_EFFICIENCY
            site.note(say("The efficiency of the old boiler is assumed to be {share:.0%}.", share=self.efficiency))
        if self.fuel == "electricity" and not self.other_kwh:
            site.note(say("All the electricity is taken as heat. If the bills hold other uses too, give other_kwh."))
        efficiency = self.efficiency or 1.0
        year_kwh = efficiency * sum(periods.kwh) * HOURS_PER_YEAR / (sum(periods.end) - sum(periods.first))
        if self.dwellings is None and self.use == "dwelling":
            self.dwellings = max(round(year_kwh / DWELLING_KWH), 1)
        self.complete_hours(self.use, self.dwellings)
        return FitInputs(
            periods,
            self.bills_weather.air if self.bills_weather else None,
            run_weather,
            self._degree_days(periods),
            efficiency,
            self.other_kwh,
            self.hot_water_kwh,
            self.use,
            self.lag_h,
            self.circulation_share,
            tuple(self.hot_water_by_month),
        )

    def _find_design_load(self, found: Signature) -> None:
        heating, hot_water = _weeks(self.use)
        week_w = found.loss_w_per_k * (found.balance_c - self.design_outdoor_c) * heating
        week_w += self.circulating_w + (found.base_w - self.circulating_w) * hot_water
        self.design_w = float(week_w.max())
        self.design_day_w = float(week_w.reshape(-1, HOURS_PER_DAY).mean(axis=1).max())

    def evaluate(self, dt: float) -> None:
        ask_with_circulation(self, self.heating_w)


@lru_cache
def _weeks(use: Use) -> tuple[np.ndarray, np.ndarray]:
    return USES[use].heating.week(), USES[use].hot_water.week()


@lru_cache(maxsize=4)
def _design_outdoor_c(*weathers: Stretch) -> float:
    """Return the design temperature of the first weather that has a whole winter."""
    for weather in weathers:
        with suppress(InputError):
            return design_outdoor_c(pd.Series(weather.air_c, weather.times))
    raise SettingError("design_outdoor_c", "is needed, since the weather has no whole winter. Add it.")
