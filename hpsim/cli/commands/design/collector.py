"""hpsim design collector"""

from typing import Any

import pandas as pd

from hpsim.cli.commands.design._case import case_tables, deliver_case, with_flags
from hpsim.design.collector.answer import answer
from hpsim.design.collector.case import STANDARD_PARTS, CollectorCase
from hpsim.design.collector.document import collector_document
from hpsim.design.collector.summary import summarise
from hpsim.documents.csv_text import csv_text
from hpsim.inputs.settings import validated

_TABLES = ("sections", "alternatives", "by_brine", "along_hose", "growth")


@with_flags(
    CollectorCase,
    "length_m water_c brine_c heat_kw ice_limit_m ballast_kg_per_m days size hoses "
    "placement current_m_per_s cross_flow_share hose fluid flow_l_per_s",
)
def command(arguments: dict[str, Any]) -> None:
    """Size a lake collector, or find its heat, ice and ballast.

    \b
    Working point:  --length-m 400 --water-c 0.5 --brine-c -5
    Size:           --heat-kw 24 --water-c 0.5 --ice-limit-m 0.25
    Ice growth:     --length-m 400 --water-c 0 --heat-kw 8 --days 30
    Ice, measured:  --length-m 300 --brine-c -7 --heat-kw 8
    """
    file = arguments["file"]
    with case_tables(arguments, STANDARD_PARTS | ({"name": file.stem} if file else {})) as tables:
        found = answer(validated(CollectorCase, tables, title="a collector"))
    data = summarise(found)

    def files() -> dict[str, str]:
        return {f"{name}.csv": csv_text(pd.DataFrame(data[name])) for name in _TABLES if data[name]}

    deliver_case(
        arguments, data, lambda: collector_document(found, data, with_charts=arguments["out"] is not None), files
    )
