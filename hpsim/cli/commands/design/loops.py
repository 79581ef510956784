"""hpsim design loops"""

from typing import Any

from hpsim.cli.commands.design._case import case_tables, deliver_case, with_flags
from hpsim.design.loops.answer import design_loops
from hpsim.design.loops.case import STANDARD_PARTS, Loops
from hpsim.design.loops.document import loops_document, loops_files
from hpsim.inputs.settings import validated


@with_flags(Loops, "heat_kw water_c brine_c max_pressure_drop_kpa fluid")
def command(arguments: dict[str, Any]) -> None:
    """Find the cheapest ice-free hose loops for a lake.

    What is not given, prices included, is as for the Karlstad pool of R96:1980.
    """
    with case_tables(arguments, STANDARD_PARTS) as tables:
        case = validated(Loops, tables, title="the loops")
        result = design_loops(case)
    deliver_case(arguments, result, lambda: loops_document(case, result), lambda: loops_files(result))
