"""hpsim design brine"""

from typing import Any

from hpsim.cli.commands.design._case import case_tables, deliver_case, with_flags
from hpsim.design.brine.answer import compare_brines
from hpsim.design.brine.case import BrineCase
from hpsim.design.brine.document import brine_document
from hpsim.inputs.settings import validated


@with_flags(BrineCase, "freezing_c brine_c bore_m length_m heat_kw rise_k pump_efficiency")
def command(arguments: dict[str, Any]) -> None:
    """Compare five brines with the same freezing point.

    Gives concentration, film coefficient, speed for turbulence and pump work. What is not given is as in R35:1985.
    """
    with case_tables(arguments) as tables:
        case = validated(BrineCase, tables, title="the brine comparison")
        result = compare_brines(case)
    deliver_case(arguments, result, lambda: brine_document(case, result))
