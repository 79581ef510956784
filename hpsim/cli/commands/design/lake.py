"""hpsim design lake"""

from typing import Any

from hpsim.cli.commands.design._case import case_tables, deliver_case, with_flags
from hpsim.design.lake.answer import study_lake
from hpsim.design.lake.case import STANDARD_PARTS, LakeStudy
from hpsim.design.lake.document import lake_document
from hpsim.inputs.settings import validated


@with_flags(LakeStudy, "heat_kw season_days area_m2 depth_m water_c weather")
def command(arguments: dict[str, Any]) -> None:
    """Estimate how much heat a lake can give in summer.

    Its heat balance, the risk of a cold bottom layer, the sediment's heat, and hoses that sink into it.
    What is not given is as for the tarn of R96:1980.
    """
    file = arguments["file"]
    with case_tables(arguments, STANDARD_PARTS) as tables:
        if file and "weather" in tables and not arguments["weather"]:
            beside = file.parent / str(tables["weather"])
            tables["weather"] = str(beside) if beside.is_file() else tables["weather"]
        case = validated(LakeStudy, tables, title="the lake")
        result = study_lake(case)
    deliver_case(arguments, result, lambda: lake_document(case, result))
