"""hpsim design exchanger"""

from typing import Any

from hpsim.cli.commands.design._case import case_tables, deliver_case, with_flags
from hpsim.design.exchanger.answer import size_exchanger
from hpsim.design.exchanger.case import STANDARD_PARTS, Exchanger
from hpsim.design.exchanger.document import exchanger_document
from hpsim.inputs.settings import validated


@with_flags(
    Exchanger,
    "heat_kw inlet_c water_c flow_kg_per_s fluid hose coil_diameter_m shed_ice_m emptying_s "
    "season_hours depth_m anchor_ice_m",
)
def command(arguments: dict[str, Any]) -> None:
    """Size an ice-shedding hose, with its float and anchor.

    What is not given is as in the standard module of R107:1982.
    """
    with case_tables(arguments, STANDARD_PARTS) as tables:
        duty = validated(Exchanger, tables, title="the exchanger")
    sized = size_exchanger(duty)
    deliver_case(arguments, sized, lambda: exchanger_document(duty, sized))
