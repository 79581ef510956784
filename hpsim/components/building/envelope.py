"""The envelope of a building: the parts that the user lists, and those of a plain box in place of the others."""

import math
from typing import Any, NamedTuple

from hpsim.components.building.parts import COMPASS_DEG, UPRIGHT_DEG, Part, Shaded, Surface, Window
from hpsim.components.building.typical import Age, Mass
from hpsim.engine.component import Component
from hpsim.engine.fields import REQUIRED, parameter
from hpsim.errors import SettingError

SIDES = ("north", "east", "south", "west")
# For each table of parts: the building's setting of their U-value, and their usual tilt.
TABLES = {
    "windows": ("window_u_w_per_m2_k", UPRIGHT_DEG),
    "walls": ("wall_u_w_per_m2_k", UPRIGHT_DEG),
    "roofs": ("roof_u_w_per_m2_k", 0.0),
    "floors": ("floor_u_w_per_m2_k", 180.0),
}
# Assumed: the floor between two storeys, the largest building of two storeys, and the thermal bridges of a class.
SLAB_M = 0.3
LARGEST_HOUSE_M2 = 500.0
BRIDGES_SHARE = 0.1
# A window that is tilted less than this lies in the roof.
STEEPEST_ROOF_DEG = 60.0


class Face(NamedTuple):
    """A part with nothing left unset. ``key`` names it in the scenario."""

    key: str
    part: Any
    conductance_w_per_k: float
    tilt_deg: float
    azimuth_deg: float


class Envelope(Component):
    """The settings of a building's size, envelope and mass."""

    floor_area_m2: float = parameter(REQUIRED, "Heated floor area", ge=1, le=1e7)
    age: Age | None = parameter(None, "Class of age. It fills in typical figures. Unset: only what you give is there")
    mass: Mass = parameter("medium", "Class of mass. A timber house is light, and one of brick or concrete is heavy")
    storeys: int = parameter(None, "Number of storeys. Unset: 2, or 4 above 500 m²", ge=1, le=200)
    room_height_m: float = parameter(2.5, "Room height", ge=1, le=50)
    volume_m3: float = parameter(None, "Volume of air. Unset: floor area times room height", gt=0, le=1e9)
    heat_loss_w_per_k: float = parameter(
        None, "Heat loss with ventilation. If it is set, all losses are scaled to it", gt=0, le=1e8
    )
    wall_u_w_per_m2_k: float = parameter(None, "U-value of the walls. Unset: by age", ge=0, le=10)
    roof_u_w_per_m2_k: float = parameter(None, "U-value of the roof. Unset: by age", ge=0, le=10)
    floor_u_w_per_m2_k: float = parameter(
        None, "U-value of the floor. It includes the ground, up to the outdoor air. Unset: by age", ge=0, le=10
    )
    window_u_w_per_m2_k: float = parameter(None, "U-value of the windows. Unset: by age", ge=0, le=10)
    bridges_w_per_k: float = parameter(
        None, "Thermal bridges. Unset: with an age, 10 % of the envelope's loss (assumed)", ge=0, le=1e8
    )
    window_share: float = parameter(
        0.15, "Window area over floor area. It counts where windows is unset (assumed)", ge=0, le=2
    )
    g_value: float = parameter(None, "Solar transmittance of the glass. Unset: by age, or else 0.6", ge=0, le=1)
    frame_share: float = parameter(None, "Share of the windows that is frame. Unset: 0.25 with an age", ge=0, le=1)
    shading: float = parameter(
        None, "Share of the sun kept off the windows. By trees and neighbours. Unset: 0.25 with an age", ge=0, le=1
    )
    shading_schedule: tuple[Shaded, ...] = parameter(
        (), "Further shading in some hours. By shutters, awnings or leaves. The hours are in local standard time"
    )
    absorptance: float = parameter(0.6, "Solar absorptance of walls and roof (assumed)", ge=0, le=1)
    ground_albedo: float = parameter(0.2, "Ground reflectance (assumed)", ge=0, le=1)
    sun: bool = parameter(True, "Sun and night sky count. Without them, the weather needs only a temperature")
    windows: dict[str, Window] | None = parameter(None, "Windows by name. Unset: alike on four sides")
    walls: dict[str, Surface] | None = parameter(
        None, "Walls by name. Leave the windows out of their areas. Unset: those of a square box"
    )
    roofs: dict[str, Surface] | None = parameter(None, "Roofs by name. Unset: a level one over the box")
    floors: dict[str, Surface] | None = parameter(None, "Floors by name. Unset: one under the box")
    capacity_j_per_m2_k: float = parameter(
        None, "Heat capacity by floor area. Without the air. Unset: by mass", ge=0, le=1e7
    )
    mass_area_ratio: float = parameter(None, "Area of the mass over floor area. Unset: by mass", ge=0.5, le=4.5)
    convection_w_per_m2_k: float = parameter(
        2.1, "Heat transfer from air to surfaces. ISO 13790 has 3.45, and the default suits BESTEST", ge=0.5, le=1e6
    )

    def is_described(self) -> bool:
        """Tell whether anything is said of the envelope's parts."""
        return any(getattr(self, key) is not None for table, (u_key, _) in TABLES.items() for key in (table, u_key))

    def complete_envelope(self) -> tuple[list[Face], list[Face]]:
        """Fill in what follows from the other settings, and return the windows and the opaque parts."""
        if self.storeys is None:
            self.storeys = 2 if self.floor_area_m2 <= LARGEST_HOUSE_M2 else 4
        if self.volume_m3 is None:
            self.volume_m3 = self.floor_area_m2 * self.room_height_m
        pane = Window(area_m2=self.window_share * self.floor_area_m2 / len(SIDES))
        windows = self._faces("windows", dict.fromkeys(SIDES, pane))
        in_roof_m2 = sum(each.part.area_m2 for each in windows if each.tilt_deg < STEEPEST_ROOF_DEG)
        in_walls_m2 = sum(each.part.area_m2 for each in windows if each.tilt_deg >= STEEPEST_ROOF_DEG)
        plan_m2 = self.floor_area_m2 / self.storeys
        side_m2 = math.sqrt(plan_m2) * self.storeys * (self.room_height_m + SLAB_M)
        opaque = [
            *self._faces("walls", _box_parts(SIDES, side_m2 - in_walls_m2 / len(SIDES))),
            *self._faces("roofs", _box_parts(("roof",), plan_m2 - in_roof_m2)),
            *self._faces("floors", _box_parts(("floor",), plan_m2)),
        ]
        if self.bridges_w_per_k is None:
            self.bridges_w_per_k = BRIDGES_SHARE * conductance_w_per_k([*windows, *opaque]) if self.age else 0.0
        return windows, opaque

    def _faces(self, table: str, of_box: dict[str, Any]) -> list[Face]:
        u_key, _ = TABLES[table]
        parts = getattr(self, table)
        if parts is None:
            parts = {} if getattr(self, u_key) is None else of_box
        if any(part.area_m2 < 0 for part in parts.values()):
            key = "window_share" if self.windows is None else "windows"
            raise SettingError(
                key, f"gives more window than the {table} of a square box can hold. Check it, or list the {table}."
            )
        return [self._face(table, name, part) for name, part in parts.items()]

    def _face(self, table: str, name: str, part: Part) -> Face:
        key, (u_key, usual_tilt_deg) = f"{table}.{name}", TABLES[table]
        u_value = getattr(self, u_key) if part.u_w_per_m2_k is None else part.u_w_per_m2_k
        if u_value is None:
            raise SettingError(f"{key}.u_w_per_m2_k", f"is missing. Add it, or give the building {u_key} or an age.")
        tilt_deg = usual_tilt_deg if part.tilt_deg is None else part.tilt_deg
        azimuth_deg = compass_deg(name) if part.azimuth_deg is None else part.azimuth_deg
        sunlit = self.sun and 0.0 < tilt_deg < 180.0 and (not isinstance(part, Surface) or part.outdoors)
        if azimuth_deg is None and sunlit:
            raise SettingError(
                f"{key}.azimuth_deg", f"is missing. Add it, or name the part one of {', '.join(COMPASS_DEG)}."
            )
        return Face(key, part, u_value * part.area_m2, tilt_deg, azimuth_deg or 0.0)


def _box_parts(names: tuple[str, ...], area_m2: float) -> dict[str, Surface]:
    """Return parts of one area, unchecked: it is negative if the windows are too large, and may not be needed."""
    return dict.fromkeys(names, Surface.model_construct(area_m2=area_m2))


def compass_deg(name: str) -> float | None:
    """Return the direction that a name stands for, if any.

    >>> compass_deg("South-West"), compass_deg("southwest"), compass_deg("garden")
    (225.0, 225.0, None)
    """
    letters = "".join(filter(str.isalpha, name.lower()))
    return next((deg for point, deg in COMPASS_DEG.items() if point.replace("_", "") == letters), None)


def conductance_w_per_k(faces: list[Face]) -> float:
    """Return the sum of U-value times area."""
    return sum(each.conductance_w_per_k for each in faces)
