"""Typical figures by class of age, mass and use. A class fills in the settings of these names that are left unset."""

from typing import Any, Literal, NamedTuple

from hpsim.catalogue import use as uses
from hpsim.catalogue.use import Rooms, Use

Age = Literal["before-1960", "1960-1979", "1980-1999", "2000-2019", "new", "passive"]
Mass = Literal["none", "very-light", "light", "medium", "heavy", "very-heavy"]


class OfAge(NamedTuple):
    """Assumed, as round figures for northern and central Europe."""

    wall_u_w_per_m2_k: float | None
    roof_u_w_per_m2_k: float | None
    floor_u_w_per_m2_k: float | None
    window_u_w_per_m2_k: float | None
    g_value: float
    infiltration_per_h: float
    heat_recovery: float
    design_supply_c: float
    frame_share: float = 0.25
    shading: float = 0.25


class OfMass(NamedTuple):
    """ISO 13790:2008, table 12."""

    capacity_j_per_m2_k: float
    mass_area_ratio: float


AGES: dict[Age | None, OfAge] = {
    "before-1960": OfAge(0.9, 0.5, 0.5, 2.7, 0.75, 0.2, 0.0, 60.0),
    "1960-1979": OfAge(0.5, 0.3, 0.35, 2.5, 0.75, 0.15, 0.0, 55.0),
    "1980-1999": OfAge(0.3, 0.2, 0.25, 1.9, 0.65, 0.1, 0.0, 50.0),
    "2000-2019": OfAge(0.22, 0.15, 0.18, 1.3, 0.55, 0.08, 0.6, 40.0),
    "new": OfAge(0.17, 0.12, 0.14, 1.0, 0.5, 0.05, 0.8, 35.0),
    "passive": OfAge(0.1, 0.08, 0.09, 0.8, 0.5, 0.03, 0.85, 32.0),
    None: OfAge(None, None, None, None, 0.6, 0.0, 0.0, 50.0, frame_share=0.0, shading=0.0),
}
MASSES: dict[Mass, OfMass] = {
    "none": OfMass(0.0, 2.5),
    "very-light": OfMass(80e3, 2.5),
    "light": OfMass(110e3, 2.5),
    "medium": OfMass(165e3, 2.5),
    "heavy": OfMass(260e3, 3.0),
    "very-heavy": OfMass(370e3, 3.5),
}
USES: dict[Use | None, Rooms] = {name: each.rooms for name, each in uses.USES.items()}
USES[None] = Rooms((0, 24), 7, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
# The class that gives its shape to a building of which only the heat loss is known.
USUAL_AGE: Age = "1980-1999"


def fill_in(building: Any, typical: OfAge | OfMass | Rooms) -> None:
    """Give a building's unset settings the figures of a class."""
    for key, value in typical._asdict().items():
        if getattr(building, key, value) is None:
            setattr(building, key, value)
