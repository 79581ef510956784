"""The tables that make a scenario a project: its options, and what rules an option out."""

from typing import Any

from pydantic import ConfigDict, Field, field_validator

from hpsim.inputs.settings import Settings


class Option(Settings):
    """An [options.NAME] table. It may also have any key of a scenario, which then holds for this option alone."""

    model_config = ConfigDict(extra="allow")

    name: str = Field("", description="What results call it. Unset: the names of its kits")
    kits: tuple[Any, ...] = Field((), description="Kits. Names from `hpsim list kits`, or TOML files of your own")

    @field_validator("kits", mode="before")
    @classmethod
    def _take_a_single_kit(cls, given: Any) -> Any:
        return [given] if isinstance(given, str | dict) else given


class ProjectLimits(Settings):
    """The [limits] table. An option is sized within these, and is ruled out if it cannot be."""

    plot_area_m2: float | None = Field(None, ge=0, le=1e9, description="Land that a source may take")
    roof_area_m2: float | None = Field(None, ge=0, le=1e9, description="Roof that panels or absorbers may take")
    main_fuse_a: float | None = Field(None, gt=0, le=1e6, description="Main fuse")
    investment: float | None = Field(None, ge=0, le=1e18, description="Largest investment")
