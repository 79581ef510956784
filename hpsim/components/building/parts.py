"""The walls, roofs, floors and windows of a building, as a user writes them."""

from typing import Self

from pydantic import Field, model_validator

from hpsim.errors import SettingError
from hpsim.inputs.calendar import Hours
from hpsim.inputs.settings import Settings
from hpsim.physics.building.glazing import Screen
from hpsim.series.kinds import AirSeries

UPRIGHT_DEG = 90.0
_POINTS = ("north", "north_east", "east", "south_east", "south", "south_west", "west", "north_west")
COMPASS_DEG = {name: 45.0 * turn for turn, name in enumerate(_POINTS)}


class Part(Settings):
    """A part of the envelope."""

    area_m2: float = Field(ge=0, le=1e7, description="Area")
    u_w_per_m2_k: float | None = Field(None, ge=0, le=10, description="U-value. Unset: the building's")
    azimuth_deg: float | None = Field(
        None, ge=0, le=360, description="Direction that it faces. 90 is east. Unset: by its name, such as south_west"
    )
    tilt_deg: float | None = Field(
        None, ge=0, le=180, description="Tilt from the level. Unset: 90, but 0 for a roof and 180 for a floor"
    )


class Surface(Part):
    """A wall, a roof or a floor."""

    absorptance: float | None = Field(None, ge=0, le=1, description="Solar absorptance. Unset: the building's")
    beyond_c: float | None = Field(
        None, ge=-60, le=60, description="Temperature beyond it. For a cellar or a neighbour. Unset: outdoors"
    )
    measured: AirSeries | None = Field(None, description="Measured temperature beyond it")

    @model_validator(mode="after")
    def _has_one_neighbour(self) -> Self:
        if self.measured and self.beyond_c is not None:
            raise SettingError("beyond_c", "has no place beside measured. Remove one of them.")
        return self

    @property
    def outdoors(self) -> bool:
        return self.measured is None and self.beyond_c is None


class Shaded(Hours):
    """Hours in which shutters, an awning or leaves keep off some of the sun."""

    shading: float = Field(ge=0, le=1, description="Share of the sun kept off. It counts on top of other shading")


class Window(Part):
    """The windows that face one way. The area includes their frames."""

    g_value: float | None = Field(None, ge=0, le=1, description="Solar transmittance. Unset: the building's")
    frame_share: float | None = Field(None, ge=0, le=1, description="Share that is frame. Unset: the building's")
    shading: float | None = Field(None, ge=0, le=1, description="Share of the sun kept off. Unset: the building's")
    shading_schedule: tuple[Shaded, ...] | None = Field(
        None, description="Further shading in some hours. Unset: the building's"
    )
    height_m: float | None = Field(None, ge=0.1, le=100, description="Height of one window. An overhang needs it")
    width_m: float | None = Field(None, ge=0.1, le=1000, description="Width of one window. Fins need it")
    overhang_m: float = Field(0.0, ge=0, le=100, description="Depth of an overhang")
    overhang_gap_m: float = Field(0.0, ge=0, le=100, description="Distance from the window up to the overhang")
    fins_m: float = Field(0.0, ge=0, le=100, description="Depth of a fin at each side")
    fins_gap_m: float = Field(0.0, ge=0, le=100, description="Distance from the window to each fin")

    @model_validator(mode="after")
    def _screens_are_known(self) -> Self:
        for depth, extent in (("overhang_m", "height_m"), ("fins_m", "width_m")):
            if getattr(self, depth) and getattr(self, extent) is None:
                raise SettingError(extent, f"is missing, and the shadow of {depth} depends on it. Add it.")
            if getattr(self, depth) and self.tilt_deg not in (None, UPRIGHT_DEG):
                raise SettingError(depth, "is for an upright window. Remove it, and set shading in its place.")
        return self

    @property
    def screens(self) -> tuple[Screen, Screen]:
        """The overhang and the fins."""
        height_m, width_m = self.height_m or 1.0, self.width_m or 1.0
        overhang = Screen(self.overhang_m / height_m, self.overhang_gap_m / height_m)
        return overhang, Screen(self.fins_m / width_m, self.fins_gap_m / width_m)
