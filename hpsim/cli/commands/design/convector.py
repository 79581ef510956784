"""hpsim design convector"""

from typing import Any

from hpsim.cli.commands.design._case import case_tables, deliver_case, with_flags
from hpsim.design.convector.answer import answer
from hpsim.design.convector.case import STANDARD_PARTS, ConvectorCase
from hpsim.design.convector.document import convector_document
from hpsim.inputs.settings import validated


@with_flags(
    ConvectorCase,
    "heat_kw air_c brine_c rise_k wind_m_per_s frost frost_mm estimate model "
    "station_wind_m_per_s hose tube_flow_l_per_s fluid",
)
def command(arguments: dict[str, Any]) -> None:
    """Size a wind convector, and compare places for it.

    Also gives the theory of one frosted tube, and a thermometer's error. What is not given is as in R35:1985.
    """
    with case_tables(arguments, STANDARD_PARTS) as tables:
        case = validated(ConvectorCase, tables, title="the convector")
        result = answer(case)
    deliver_case(arguments, result, lambda: convector_document(case, result))
