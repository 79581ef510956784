"""What ``hpsim design fins`` takes."""

from pydantic import Field

from hpsim.inputs.settings import Settings


class Fins(Settings):
    """What ``hpsim design fins`` takes. The defaults are those of R96:1980."""

    format: int = Field(1, ge=1, le=1, description="Version of the file format")
    heat_kw: float = Field(225.0, ge=0.01, le=1e5, description="Heat to take from the lake")
    water_c: float = Field(12.5, gt=0, le=35, description="Water temperature")
    flow_area_m2: float = Field(1.0, ge=0.001, le=1e4, description="Free area between the fins")
    tube_length_m: float = Field(3.0, ge=0.1, le=100, description="Height of the tube")
    fin_length_m: float = Field(1.0, ge=0.01, le=100, description="Length of the fins along the flow")
