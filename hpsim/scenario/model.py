"""The tables of a scenario file, and a scenario once it is loaded."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import Field, field_validator, model_validator

from hpsim.economics.settings import Economics
from hpsim.engine.component import Component
from hpsim.engine.wiring import Wiring
from hpsim.errors import SettingError, suggest
from hpsim.inputs.dates import period_days, written_day
from hpsim.inputs.settings import Settings
from hpsim.scenario.control import ControlSettings
from hpsim.scenario.layers import Layer
from hpsim.scenario.options import Option, ProjectLimits
from hpsim.scenario.report import ReportSettings
from hpsim.scenario.sizing import SizingSettings
from hpsim.weather.model import Weather
from hpsim.weather.settings import WeatherSettings

FORMAT = 1
MOST_COMPONENTS = 5000


class SimulationSettings(Settings):
    """The [simulation] table."""

    start: str = Field("07-01", description="Start of the year. A month and a day")
    step: Literal["1d", "1h"] = Field("1d", description="Length of a row of the series. A day or an hour")
    years: int = Field(1, ge=1, le=200, description="Reported years")
    warmup_years: int = Field(
        0, ge=0, le=200, description="Warm-up years. The first year is repeated, or the years before a period"
    )
    period: str | None = Field(
        None, description="Period. The dates to run in place of whole years, such as 2023-11-01..2024-03-18"
    )

    @field_validator("period", mode="before")
    @classmethod
    def _first_and_last_day(cls, given: Any) -> str | None:
        if given is None or given == "":
            return None
        return "{}..{}".format(*period_days("..".join(map(str, given)) if isinstance(given, list | tuple) else given))

    @field_validator("start", mode="before")
    @classmethod
    def _month_and_day(cls, start: Any) -> str:
        return written_day(start)


class PlantSettings(Settings):
    """The [plant] table."""

    connections: tuple[str, ...] = Field((), description="Lines such as 'heat_pump.heat -> homes.heat'")
    expected: tuple[str, ...] = Field(
        (), description="Warnings that belong to the design, such as 'heat_pump.too_warm'. They are given as notes"
    )


class ScenarioFile(Settings):
    """A scenario file. Each component's table is checked by its own type."""

    format: int = Field(FORMAT, ge=1, description="Version of the file format")
    name: str = Field("Scenario", description="What results call it")
    description: str = Field("", description="What it shows")
    weather: WeatherSettings | None = Field(None, description="A climate or a weather file")
    simulation: SimulationSettings = Field(SimulationSettings(), description="Period and step")
    plant: PlantSettings = Field(PlantSettings(), description="The connections")
    components: dict[str, dict[str, Any]] = Field(
        min_length=1, max_length=MOST_COMPONENTS, description="A table for each component"
    )
    economics: Economics | None = Field(None, description="Prices. Without them no costs are worked out")
    control: ControlSettings = Field(ControlSettings(), description="When the plant runs")
    sizing: SizingSettings | None = Field(None, description="What to vary to find the best size")
    report: ReportSettings = Field(ReportSettings(), description="The report's cover and language")
    options: dict[str, Option] = Field({}, max_length=40, description="The options of a project, by any names")
    all_options: dict[str, Any] = Field(
        {}, description="Keys for all options. Those of a kit's part or price hold for the options that have it"
    )
    limits: ProjectLimits = Field(ProjectLimits(), description="What rules a project's option out")

    @model_validator(mode="after")
    def _control_has_prices(self) -> Self:
        if self.control.strategy == "prices" and not (self.economics and self.economics.electricity):
            raise SettingError("economics.electricity", 'is missing, and control.strategy is "prices". Add a tariff.')
        return self

    @model_validator(mode="before")
    @classmethod
    def _components_stand_in_their_table(cls, given: Any) -> Any:
        components = given.get("components") if isinstance(given, dict) else None
        for name in components if isinstance(components, dict) else ():
            if name in given and str(name).lower() not in cls.model_fields:
                raise SettingError(name, f"is a component. Begin the keys of its settings with components.{name}.")
        return given


@dataclass(frozen=True)
class Part:
    """A component's class and its checked settings, defaults included."""

    cls: type[Component]
    settings: dict[str, Any]

    def build(self) -> Component:
        """Return a fresh component."""
        return self.cls(**{key: value for key, value in self.settings.items() if value is not None})

    @cached_property
    def derived(self) -> dict[str, Any]:
        """Sizes that follow from the settings, for a price to count."""
        return self.build()._derived() if hasattr(self.cls, "_derived") else {}  # type: ignore[attr-defined]


@dataclass(frozen=True)
class Definition:
    """What a scenario consists of, for hpsim's own use."""

    file: ScenarioFile
    parts: dict[str, Part]
    wiring: Wiring
    layers: list[Layer]


@dataclass(frozen=True, eq=False)
class Scenario:
    """A checked plant with its weather and tables, from ``hpsim.load``. It can be pickled and run anywhere."""

    name: str
    weather: Weather = field(repr=False)
    _definition: Definition = field(repr=False)

    def setting(self, key: str) -> Any:
        """Return the value of a dotted key such as ``components.store.modules``, whether written or default."""
        file, parts = self._definition.file, self._definition.parts
        value: Any = _members(file) | {
            "components": {name: part.settings | part.derived for name, part in parts.items()}
        }
        for word in key.split("."):
            known = _members(value)
            word = word if word in known else next((each for each in known if each.lower() == word.lower()), word)
            if word not in known:
                raise SettingError(key, f"is not a setting of this scenario. {suggest(word, known)}")
            value = known[word]
        return value


def _members(table: Any) -> dict[str, Any]:
    if isinstance(table, Settings):
        return vars(table)
    return table if isinstance(table, dict) else {}


def definition(scenario: Scenario) -> Definition:
    """Return the inside of a scenario, which is no part of the public interface."""
    return scenario._definition
