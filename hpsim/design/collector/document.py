"""The report of ``hpsim design collector``."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from hpsim.design.collector.answer import Answer
from hpsim.design.collector.labels import LABELS
from hpsim.documents.blocks import (
    Block,
    Document,
    Highlights,
    Table,
    Text,
    Warnings,
    figures_table,
    records_table,
    shown,
)
from hpsim.documents.settings import case_table
from hpsim.documents.words import joined, say

_QUESTIONS = {
    "working_point": say("Working point"),
    "length": say("Shortest hoses within the limits"),
    "hoses": say("Fewest hoses within the limits"),
    "ice": say("Ice from the measured brine temperature and heat"),
}
_PLACEMENTS = {
    "free": say("free in the water"),
    "bottom": say("on the bottom"),
    "embedded": say("embedded"),
    "sunk": say("sunk"),
}
_GROWTH_ROWS = 10


def collector_document(answer: Answer, data: dict[str, Any], with_charts: bool) -> Document:
    """Return the answer first, and then what lies behind it."""
    blocks = [
        Highlights(_highlights(data)),
        Text(_verdict(answer, data)),
        Warnings(data["warnings"]),
        *_remarks(answer, data),
        *_tables(data),
    ]
    if with_charts:
        from hpsim.design.collector.charts import collector_charts

        blocks += collector_charts(answer, data)
    return Document(data["name"], _subtitle(answer, data), [*blocks, case_table(answer.case, but=("size",))])


def _subtitle(answer: Answer, data: dict[str, Any]) -> str:
    case, question = answer.case, _QUESTIONS[data["question"]]
    if data["question"] != "ice":
        when = say("steady") if case.days is None else say("after {days:g} days", days=case.days)
        question = joined([question, when], ", ")
    hose = say(
        "{outer:g}/{inner:g} mm hose", outer=case.hose.outer_diameter_m * 1e3, inner=case.hose.inner_diameter_m * 1e3
    )
    if case.sections:
        return say("{question}: {hose} in {count} sections", question=question, hose=hose, count=len(case.sections))
    water = (
        say("a current of {speed:g} m/s", speed=case.current_m_per_s) if case.current_m_per_s else say("still water")
    )
    if data["question"] != "ice":
        water = say("{water} at {water_c:g} °C", water=water, water_c=data["water_c"])
    return joined([question, joined([joined([hose, _PLACEMENTS[case.placement]]), water], ", ")], ": ")


def _verdict(answer: Answer, data: dict[str, Any]) -> str:
    gives = say(
        "The collector gives {heat} kW with brine at {brine_c} °C.",
        heat=shown(data["heat_w"] / 1e3),
        brine_c=shown(data["brine_c"]),
    )
    if data["warnings"]:
        return joined([gives, say("It needs attention: see the warnings.")])
    if data["max_ice_diameter_m"] == answer.case.hose.outer_diameter_m:
        return gives
    if math.isfinite(answer.ice_limit_m):
        return joined([gives, say("The ice stays within its limit.")])
    ballast = shown(data["ballast_needed_kg_per_m"])
    return joined([gives, say("The hoses need {ballast} kg/m of ballast to stay down.", ballast=ballast)])


def _highlights(data: dict[str, Any]) -> list[tuple[str, Any, str]]:
    return [
        (say("Heat"), data["heat_w"] / 1e3, "kW"),
        (say("Hoses"), data["hoses"], ""),
        (say("Length of each"), data["length_m"], "m"),
        (say("Brine to the hoses"), data["brine_c"], "°C"),
        (say("Brine back"), data["brine_return_c"], "°C"),
        (say("Largest ice diameter"), data["max_ice_diameter_m"], "m"),
        (say("Ballast, weighed under water"), data["ballast_needed_kg_per_m"], "kg/m"),
        (say("Pressure drop"), data["pressure_drop_kpa"], "kPa"),
    ]


def _remarks(answer: Answer, data: dict[str, Any]) -> Iterator[Block]:
    bare = data["max_ice_diameter_m"] == answer.case.hose.outer_diameter_m
    if bare:
        yield Text(say("There is no ice: the diameter is that of the hose."))
    if data["question"] == "ice":
        yield Text(_steadiness(answer, data, bare))
    if (limit := data["at_ice_limit"]) and abs(limit["brine_c"] - data["brine_c"]) > 0.005:
        yield Text(
            say(
                "The ice stays within {max_ice_diameter_m} m down to brine at {brine_c} °C, which gives {heat_kw} kW.",
                max_ice_diameter_m=shown(limit["max_ice_diameter_m"]),
                brine_c=shown(limit["brine_c"]),
                heat_kw=shown(limit["heat_w"] / 1e3),
            )
        )
    if (time := data["growth_time"]) and data["question"] != "ice":
        yield Text(
            say(
                "From a bare hose, the thickest ice reaches 80 % of its diameter in {at_constant_heat_days} days "
                "at constant heat, or {at_constant_brine_days} days at constant brine temperature.",
                at_constant_heat_days=shown(time["at_constant_heat_days"]),
                at_constant_brine_days=shown(time["at_constant_brine_days"]),
            )
        )


def _steadiness(answer: Answer, data: dict[str, Any], bare: bool) -> str:
    steady = say("This state is steady in water at {water_c} °C.", water_c=shown(data["water_c"]))
    if answer.case.sections:
        steady = joined([steady, say("That is in the coldest section.")])
    if bare:
        return steady
    if None in answer.case.waters_c:
        return joined([steady, say("In colder water the ice is growing, and in warmer it is melting.")])
    given_c = min(each or 0.0 for each in answer.case.waters_c)
    if given_c < data["water_c"]:
        return joined([steady, say("At the {given_c:g} °C given, the ice is growing.", given_c=given_c)])
    return joined([steady, say("At the {given_c:g} °C given, the ice is melting.", given_c=given_c)])


def _tables(data: dict[str, Any]) -> Iterator[Table]:
    if len(data["alternatives"]) > 1:
        yield records_table(say("Other numbers of hoses"), data["alternatives"], labels=LABELS)
    if len(data["sections"]) > 1:
        keys = [key for key in data["sections"][0] if key != "surroundings_parameter"]
        yield records_table(
            say("Sections"), [{key: each[key] for key in keys} for each in data["sections"]], labels=LABELS
        )
    if growth := data["growth"]:
        yield _in_kilowatts(say("Growth of the ice"), growth[:: len(growth) // _GROWTH_ROWS])
    if data["by_brine"] and data["question"] != "ice":
        yield _in_kilowatts(say("At other brine temperatures"), data["by_brine"])
    yield figures_table(say("Flow in the hoses"), data["flow"], labels=LABELS)


def _in_kilowatts(title: str, records: list[dict[str, Any]]) -> Table:
    rows = [
        dict(("heat_kw", each[key] / 1e3) if key == "heat_w" else (key, each[key]) for key in each) for each in records
    ]
    return replace(records_table(title, rows, labels=LABELS), text_columns=0)
