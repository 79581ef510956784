"""hpsim design fins"""

from typing import Any

from hpsim.cli.commands.design._case import case_tables, deliver_case, with_flags
from hpsim.design.fins.answer import size_fins
from hpsim.design.fins.case import Fins
from hpsim.design.fins.document import fins_document
from hpsim.inputs.settings import validated


@with_flags(Fins, "heat_kw water_c flow_area_m2 tube_length_m fin_length_m")
def command(arguments: dict[str, Any]) -> None:
    """Size a compact finned exchanger for a lake.

    The cooled water drives itself through an upright tube. What is not given is as in R96:1980, appendix 4.
    """
    with case_tables(arguments) as tables:
        case = validated(Fins, tables, title="the finned exchanger")
        result = size_fins(case)
    deliver_case(arguments, result, lambda: fins_document(case, result))
