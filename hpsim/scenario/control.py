"""The [control] table of a scenario."""

from typing import Literal

from pydantic import Field

from hpsim.inputs.settings import Settings


class ControlSettings(Settings):
    """The [control] table. With the strategy prices, the plant plans its stores each day for the lowest bill."""

    strategy: Literal["demand", "prices"] = Field(
        "demand", description="Strategy. The plant runs when heat is wanted, or when electricity is cheap"
    )
    comfort_band_k: float = Field(
        1.0, ge=0, le=5, description="Band of comfort. A building may be heated this far above its set point (assumed)"
    )
    hotter_tank_k: float = Field(
        10.0, ge=0, le=60, description="Further heating of tanks. It comes on top of their usual temperature (assumed)"
    )
    max_import_kw: float | None = Field(
        None, gt=0, le=1e9, description="Highest power to buy. The plan keeps below it if it can. Unset: no limit"
    )
