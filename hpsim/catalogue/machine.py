"""A heat pump by the points that its data sheet declares: a typical one of the catalogue, or the user's own."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import combinations, pairwise, permutations
from typing import Any, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from hpsim.catalogue.entry import Entry
from hpsim.catalogue.machine_file import machine_in
from hpsim.errors import SettingError
from hpsim.inputs.settings import Settings
from hpsim.physics.fluids.water import ZERO_C_K
from hpsim.physics.machines import en14825, en16147
from hpsim.physics.machines.declared import COOLS, HEATS, DeclaredPoint
from hpsim.tables.from_file import from_file, names_file

# Assumed: no machine's COP falls by more than this share from a point to one that is clearly milder.
MOST_COP_FALL, CLEARLY_MILDER_K = 0.1, 4.0
# Above this outdoor temperature a declared COP may fall, because the machine cycles.
CYCLING_ABOVE_C = 7.0
# An on/off machine gives at least this share of its cold-weather heat in mild weather, and an inverter does not.
ON_OFF_HEAT_SHARE = 0.95
HIGHEST_COP = 30.0
# The median among the certificates of Heat Pump Keymark.
USUAL_REFERENCE_C = 52.5


class _Points(Settings):
    """Lists with one value for each point. ``columns`` names those of the temperature, the output and the COP."""

    columns: ClassVar[tuple[str, str, str]]

    @model_validator(mode="after")
    def _check_lengths(self) -> Self:
        places_c = getattr(self, self.columns[0])
        for key, values in self:
            if isinstance(values, tuple) and len(values) < len(places_c):
                raise SettingError(
                    key, f"has no value for point {len(values) + 1}, at {places_c[len(values)]:g} °C. Add it."
                )
            if isinstance(values, tuple) and len(values) > len(places_c):
                raise SettingError(
                    self.columns[0], f"has no value for point {len(places_c) + 1}, which {key} has. Add it."
                )
        for place_c, output_kw in zip(places_c, getattr(self, self.columns[1]), strict=True):
            if output_kw <= 0:
                raise SettingError(self.columns[1], f"is {output_kw:g} at {place_c:g} °C. It must be above 0.")
        return self


class PartLoadPoints(_Points):
    """The points of EN 14825 for one design supply temperature."""

    columns = ("outdoor_c", "heat_kw", "cop")

    outdoor_c: tuple[float, ...] = Field(min_length=2, description="Outdoor temperatures. Tj, from the coldest")
    heat_kw: tuple[float, ...] = Field(description="Declared heat output. Pdh")
    cop: tuple[float, ...] = Field(description="Declared COP. COPd")
    supply_c: tuple[float, ...] | None = Field(
        None, description="Supply temperatures. Unset: the standard's variable outlet"
    )
    bivalent_c: float | None = Field(
        None, ge=-30, le=12, description="Bivalent temperature. Tbiv. Unset: -7, or -15 and 2 in the other seasons"
    )
    design_kw: float | None = Field(
        None, gt=0, description="Design load. Prated. Unset: what the heat at the bivalent temperature covers"
    )
    degradation: float | None = Field(
        None, ge=0.5, le=1, description="Degradation coefficient. Cdh. Unset: the machine's"
    )

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        for colder_c, warmer_c in pairwise(self.outdoor_c):
            if warmer_c <= colder_c:
                raise SettingError(
                    "outdoor_c",
                    f"has the point at {warmer_c:g} °C after that at {colder_c:g} °C. Give each point once, from the "
                    "coldest to the warmest.",
                )
        if self.outdoor_c[-1] >= en14825.NO_LOAD_C:
            raise SettingError(
                "outdoor_c", f"has a point at {self.outdoor_c[-1]:g} °C, where EN 14825 has no load. Move it to rated."
            )
        for (colder_c, colder_cop), (warmer_c, cop) in combinations(zip(self.outdoor_c, self.cop, strict=True), 2):
            if colder_c + CLEARLY_MILDER_K <= warmer_c <= CYCLING_ABOVE_C and cop < (1 - MOST_COP_FALL) * colder_cop:
                raise SettingError(
                    "cop",
                    f"is {cop:g} at {warmer_c:g} °C, far below the {colder_cop:g} at {colder_c:g} °C. Check these two "
                    "points, and the order of the values.",
                )
        return self

    @property
    def modulates(self) -> bool:
        """Whether the heat follows the load down in mild weather. In deep cold, every machine gives little."""
        cold = max(bisect_right(self.outdoor_c[:-1], en14825.DESIGN_OUTDOOR_C["average"]) - 1, 0)
        return min(self.heat_kw[cold + 1 :]) < ON_OFF_HEAT_SHARE * self.heat_kw[cold]

    def supplies_c(self, season: en14825.Season, design_supply_c: int) -> Sequence[float]:
        """Return the supply temperature of each point."""
        return self.supply_c or [en14825.variable_supply_c(season, design_supply_c, each) for each in self.outdoor_c]


class Applications(Settings):
    """The points of EN 14825 for one heating season."""

    w35: PartLoadPoints | None = Field(None, description="EN 14825 points for low temperature")
    w45: PartLoadPoints | None = Field(None, description="EN 14825 points for intermediate temperature")
    w55: PartLoadPoints | None = Field(None, description="EN 14825 points for medium temperature")


class Application(NamedTuple):
    """One table of part-load points, with the key that names it."""

    key: str
    season: en14825.Season
    design_supply_c: int
    points: PartLoadPoints


class HotWaterTest(Settings):
    """The test of EN 16147, of the heat pump together with its cylinder."""

    cop: float = Field(gt=0, lt=10, description="COP for hot water. COPDHW")
    profile: en16147.Profile = Field("L", description="Tapping profile")
    standby_w: float | None = Field(None, ge=0, le=1e4, description="Power that keeps the cylinder warm. Pes")
    reference_c: float = Field(USUAL_REFERENCE_C, ge=30, le=90, description="Reference hot water temperature. θ'WH")
    source_c: float | None = Field(
        None, ge=-20, le=40, description="Source temperature of the test. Unset: air 7, brine 0 and water 10"
    )


class RatedPoints(_Points):
    """The points of EN 14511, or of any table of a steadily running machine."""

    columns = ("source_c", "heat_kw", "cop")

    source_c: tuple[float, ...] = Field(min_length=1, description="Temperatures of the incoming air, brine or water")
    supply_c: tuple[float, ...] = Field(description="Supply temperatures")
    heat_kw: tuple[float, ...] = Field(description="Heat output")
    cop: tuple[float, ...] = Field(description="COP")


class CoolingPoints(_Points):
    """The points of a reversible machine, from either standard."""

    columns = ("source_c", "cooling_kw", "eer")

    source_c: tuple[float, ...] = Field(min_length=1, description="Temperatures of the incoming air, brine or water")
    supply_c: tuple[float, ...] = Field(description="Chilled water temperatures")
    cooling_kw: tuple[float, ...] = Field(description="Cooling output")
    eer: tuple[float, ...] = Field(description="EER")


class DataSheet(Entry):
    """One electric heat pump. In place of the points, ``file`` and perhaps ``model`` name a table and its rows."""

    shelf = "machines"

    typical: bool = Field(False, description="Typical machine. It has no size until heat_kw gives it one")
    source: en14825.Medium | None = Field(
        None, description="Heat source. Brine is rated at 0 °C, and water at 10 °C. Unset: air or brine, by the type"
    )
    control: Literal["on-off", "inverter"] | None = Field(
        None, description="Capacity control. Unset: inverter if the declared heat falls in mild weather"
    )
    season: en14825.Season = Field("average", description="Heating season of the EN 14825 points")
    w35: PartLoadPoints | None = Field(None, description="EN 14825 points for low temperature")
    w45: PartLoadPoints | None = Field(None, description="EN 14825 points for intermediate temperature")
    w55: PartLoadPoints | None = Field(None, description="EN 14825 points for medium temperature")
    colder: Applications | None = Field(None, description="Points of the colder season")
    warmer: Applications | None = Field(None, description="Points of the warmer season")
    hot_water: HotWaterTest | None = Field(None, description="EN 16147 test")
    rated: RatedPoints | None = Field(None, description="EN 14511 points")
    cooling: CoolingPoints | None = Field(None, description="Cooling points")
    least_share: float | None = Field(
        None, gt=0, le=1, description="Least output over full output. Unset: the least among the points"
    )
    degradation: float = Field(en14825.USUAL_DEGRADATION, ge=0.5, le=1, description="Degradation coefficient. Cdh")
    standby_w: float = Field(0.0, ge=0, le=1e5, description="Standby power. PSB")
    thermostat_off_w: float | None = Field(
        None, ge=0, le=1e5, description="Power with the thermostat off. PTO. Unset: the standby power"
    )
    crankcase_w: float = Field(0.0, ge=0, le=1e5, description="Crankcase heater. PCK")
    max_supply_c: float | None = Field(None, ge=25, le=120, description="Highest supply temperature. WTOL")
    min_air_c: float | None = Field(None, ge=-50, le=15, description="Lowest air temperature. TOL")

    @model_validator(mode="before")
    @classmethod
    def _read_file(cls, given: Any) -> Any:
        if not names_file(given):
            return given
        return from_file(given, "model", partial(machine_in, stated=given))

    @model_validator(mode="after")
    def _check_points(self) -> Self:
        if not self.applications and self.rated is None:
            raise ValueError("has no points. Give w35 or w55 from EN 14825, rated from EN 14511, or a file.")
        if self.control == "inverter" and not self.applications and self.least_share is None:
            raise SettingError("least_share", "is missing, and no points at part load tell it. Add it.")
        if self.control == "on-off" and self.least_share not in (None, 1.0):
            raise SettingError("least_share", "has no place in an on/off machine. Remove it, or change control.")
        if getattr(self, self.season, None):
            raise SettingError("season", f"is {self.season}, which also has a table of its own. Remove one of them.")
        return self

    @model_validator(mode="after")
    def _check_for_swaps(self) -> Self:
        for cool, hot in combinations(self.applications, 2):
            if cool.season == hot.season and _hotter_is_better([*_by_outdoor(cool), *_by_outdoor(hot)], HEATS):
                raise SettingError(
                    f"{hot.key}.cop",
                    f"is above that of {cool.key} at most points, though its supply is hotter. The two tables seem "
                    "to be swapped. Change them round.",
                )
        for key, points, sign in (
            ("rated.cop", self.rated_points(), HEATS),
            ("cooling.eer", self.cooling_points(), COOLS),
        ):
            if _hotter_is_better(((point.source_c, point.supply_c, point.cop) for point in points), sign):
                raise SettingError(
                    key,
                    "is higher where the supply is further from the source. The values seem to be swapped. Check their "
                    "order against supply_c.",
                )
        return self

    @property
    def part_loads(self) -> dict[int, PartLoadPoints]:
        """The points of EN 14825 for the sheet's own season, by their design supply temperature."""
        return {each.design_supply_c: each.points for each in self.applications if each.season == self.season}

    @property
    def applications(self) -> list[Application]:
        """The tables of EN 14825 for all seasons."""
        seasons: list[tuple[str, en14825.Season, Settings | None]] = [
            ("", self.season, self),
            ("colder.", "colder", self.colder),
            ("warmer.", "warmer", self.warmer),
        ]
        return [
            Application(f"{prefix}w{supply_c}", season, supply_c, points)
            for prefix, season, tables in seasons
            for supply_c in (35, 45, 55)
            if (points := getattr(tables, f"w{supply_c}", None))
        ]

    @property
    def modulates(self) -> bool:
        """Whether it has an inverter, or steps."""
        if self.control is not None:
            return self.control == "inverter"
        return (self.least_share or 1.0) < 1.0 or any(each.points.modulates for each in self.applications)

    def check_on(self, source: str) -> None:
        """Refuse a machine that is made for another source, or a point that no machine could reach on this one."""
        if self.source is not None and (self.source == "air") != (source == "air"):
            kind = "air_heat_pump" if self.source == "air" else "heat_pump"
            raise SettingError("machine", f"takes its heat from {self.source}. Choose another, or the type {kind}.")
        source = self.source or source
        for each in self.applications:
            names = [f"{outdoor_c:g} °C outdoors" for outdoor_c in each.points.outdoor_c]
            _check_physics(f"machine.{each.key}.cop", list(self.part_load_points(each, source)), HEATS, names)
        _check_physics("machine.rated.cop", list(self.rated_points()), HEATS)
        _check_physics("machine.cooling.eer", self.cooling_points(), COOLS)

    def heating_points(self, source: str) -> list[DeclaredPoint]:
        """Return all points of heating, for the source ``air``, ``brine`` or ``water``."""
        at_part_load = [point for each in self.applications for point in self.part_load_points(each, source)]
        return [*at_part_load, *self.rated_points()]

    def degradations(self, source: str) -> dict[DeclaredPoint, float]:
        """Return the degradation coefficient at the points of heating."""
        own = {
            point: each.points.degradation or self.degradation
            for each in self.applications
            for point in self.part_load_points(each, source)
        }
        return own or dict.fromkeys(self.rated_points(), self.degradation)

    def part_load_points(self, application: Application, source: str) -> Iterator[DeclaredPoint]:
        """Yield the points of one application. On brine and water, the COP is taken to include the cycling."""
        _, season, design_supply_c, points = application
        supplies_c, modulates = points.supplies_c(season, design_supply_c), self.modulates
        bivalent_c = en14825.USUAL_BIVALENT_C[season] if points.bivalent_c is None else points.bivalent_c
        full = [at for at, outdoor_c in enumerate(points.outdoor_c) if outdoor_c <= bivalent_c] or [0]
        covered_share = en14825.part_load(season, points.outdoor_c[full[-1]])
        design_kw = points.design_kw or points.heat_kw[full[-1]] / covered_share
        for at, outdoor_c in enumerate(points.outdoor_c):
            heat_w = points.heat_kw[at] * 1e3
            load_w = design_kw * 1e3 * en14825.part_load(season, outdoor_c)
            yield DeclaredPoint(
                source_c=outdoor_c if source == "air" else en14825.RATED_SOURCE_C[source],
                supply_c=supplies_c[at],
                output_w=heat_w,
                cop=points.cop[at],
                load_w=heat_w if source == "air" else min(load_w, heat_w),
                at_full_power=at in full or not modulates,
            )

    def rated_points(self) -> Iterator[DeclaredPoint]:
        """Yield the points of EN 14511. An inverter is rated at whatever speed its maker chooses."""
        if rated := self.rated:
            at_full_power = not (self.modulates and self.applications)
            for source_c, supply_c, kw, cop in zip(
                rated.source_c, rated.supply_c, rated.heat_kw, rated.cop, strict=True
            ):
                yield DeclaredPoint(source_c, supply_c, kw * 1e3, cop, kw * 1e3, at_full_power)

    def cooling_points(self) -> list[DeclaredPoint]:
        """Return the points of cooling. An inverter runs at full power on the warmest source."""
        if not (cooling := self.cooling):
            return []
        rows = zip(cooling.source_c, cooling.supply_c, cooling.cooling_kw, cooling.eer, strict=True)
        warmest_c = max(cooling.source_c)
        return [
            DeclaredPoint(source_c, supply_c, kw * 1e3, eer, kw * 1e3, source_c == warmest_c or not self.modulates)
            for source_c, supply_c, kw, eer in rows
        ]


def _by_outdoor(application: Application) -> Iterator[tuple[float, float, float]]:
    _, season, design_supply_c, points = application
    return zip(points.outdoor_c, points.supplies_c(season, design_supply_c), points.cop, strict=True)


def _hotter_is_better(points: Iterable[tuple[float, float, float]], sign: float) -> bool:
    """Tell whether, in the same weather or on the same source, the harder supply mostly has the higher COP."""
    better = [
        hard_cop > easy_cop
        for (place_c, easy_c, easy_cop), (other_c, hard_c, hard_cop) in permutations(points, 2)
        if place_c == other_c and sign * (hard_c - easy_c) >= CLEARLY_MILDER_K
    ]
    return 2 * sum(better) > len(better)


def _check_physics(key: str, points: Sequence[DeclaredPoint], sign: float, names: Sequence[str] = ()) -> None:
    for at, point in enumerate(points):
        name = names[at] if names else f"a source of {point.source_c:g} °C"
        said = f"is {point.cop:g} at the point with {name} and a supply of {point.supply_c:g} °C"
        lift_k = sign * (point.supply_c - point.source_c)
        if not (-50 <= point.source_c <= 60 and -20 <= point.supply_c <= 120) or (sign == HEATS and lift_k <= 0):
            raise SettingError(key, f"{said}, where no heat pump works. Check the point's temperatures.")
        if point.cop * lift_k > point.supply_c + ZERO_C_K:
            carnot = (point.supply_c + ZERO_C_K) / lift_k
            raise SettingError(key, f"{said}, which is above Carnot's {carnot:.2f}. Check that point.")
        if not (1.0 if sign == HEATS else 0.0) < point.cop < HIGHEST_COP:
            raise SettingError(key, f"{said}, which no heat pump has. Give the output over the electric power.")
