"""Percentiles, chances and what matters most."""

from functools import partial
from typing import Any

import pandas as pd

from hpsim.documents.blocks import Block, Cell, Chart, Document, Highlights, Table, Warnings, shown
from hpsim.documents.words import joined, say
from hpsim.report.assumptions import study_inputs
from hpsim.report.edition import edition_of
from hpsim.report.inputs import as_written
from hpsim.report.studies.names import Names, cell, varies
from hpsim.scenario.model import Scenario
from hpsim.studies.limits import limits_of
from hpsim.studies.rows import Row, Study

PERCENTILES = ("p10", "p50", "p90")
_SETTINGS = "components.", "economics.", "simulation.", "control.", "weather."
_SIGNS = {"raises": "↑", "lowers": "↓", None: " "}


def risk_document(scenario: Scenario, study: Study) -> Document:
    """Return the spread of each main figure, the chances of trouble, and the ranking."""
    names, answer = Names(scenario), study.summary
    ran = study.table[study.table["error"].isna()]
    ranked = {figure: ranks for figure, ranks in answer["ranking"].items() if ranks}
    blocks: list[Block] = [
        _highlights(names, answer["percentiles"]),
        percentiles_table(names, answer, say("A tenth of the runs lie below P10, and a tenth above P90.")),
        chances_table(names, answer, len(ran), say("Of {count} runs", count=len(ran))),
        *([_ranking_table(names, ranked)] if ranked else []),
        Warnings(answer["warnings"]),
        *([Chart(say("What matters most"), partial(_ranking_chart, names, ranked))] if ranked else []),
        *(
            Chart(names.parts(figure)[0], partial(_histogram, names, ran[figure], answer["percentiles"][figure]))
            for figure in answer["ranking"]
            if varies(ran[figure])
        ),
    ]
    varied = [column for column in ran if column.startswith(_SETTINGS)]
    blocks += [_varied_table(names, ran[varied]), study_inputs(scenario, varied)]
    weather = "" if ran["weather"].nunique() > 1 else say("Weather: {weather}", weather=scenario.weather.title)
    drawn = say("{samples} samples, seed {seed}.", samples=answer["samples"], seed=answer["seed"])
    return Document(
        say("Uncertainty: {name}", name=scenario.name), joined([drawn, weather]), blocks, edition_of(scenario)
    )


def _highlights(names: Names, percentiles: Row) -> Highlights:
    """Return the percentiles of the first figure."""
    if not percentiles:
        return Highlights([])
    figure, values = next(iter(percentiles.items()))
    label, unit = names.parts(figure)
    return Highlights([(joined([label, each.upper()], ", "), values[each], unit) for each in PERCENTILES])


def _varied_table(names: Names, samples: pd.DataFrame) -> Table:
    """Return the range that each uncertain setting was drawn over, or its choices."""
    rows: list[list[Cell]] = []
    for key, values in samples.items():
        if values.dtype.kind in "iuf":
            drawn = say("{low} to {high}", low=shown(cell(values.min())), high=shown(cell(values.max())))
        else:
            drawn = joined(map(as_written, values.unique()), ", ")
        rows.append([*names.parts(key), drawn])
    return Table(say("The uncertain assumptions"), ("", "", say("Values drawn")), rows, "", 2, on_paper_only=True)


def percentiles_table(names: Names, answer: Row, note: str) -> Table:
    """Return each figure's percentiles and mean."""
    rows = [[*names.parts(figure), *each.values()] for figure, each in answer["percentiles"].items()]
    return Table(say("Spread"), ("", "", "P10", "P50", "P90", say("Mean")), rows, note, text_columns=2)


def chances_table(names: Names, answer: Row, count: int, heading: str) -> Table:
    """Return the chances of unmet heat, of a source at its limit and which, and of breaking the user's limits."""
    chances = answer["chances"]
    events = {
        say("Some heat demand is not met"): chances["unmet_heat"],
        say("The source reaches a limit"): chances["source_at_limit"],
        **{say("  {flag}", flag=names.flag(flag)): chance for flag, chance in chances["flags"].items() if chance},
        **{
            say("This limit is broken: {limit}", limit=names.limit(limits_of(text)[0])): chance
            for text, chance in chances["limits_broken"].items()
        },
    }
    rows = [(words, round(chance * count), f"{100 * chance:.1f}") for words, chance in events.items()]
    return Table(say("Chances"), ("", heading, "%"), rows)


def _ranking_table(names: Names, ranked: dict[str, list[Row]]) -> Table:
    by_setting = [{rank["setting"]: rank for rank in ranks} for ranks in ranked.values()]
    rows = [
        [
            names.parts(key)[0],
            *(f"{100 * each[key]['share']:.0f} {_SIGNS[each[key]['direction']]}" for each in by_setting),
        ]
        for key in by_setting[0]
    ]
    note = say(
        "Each setting's share of the variance, in %. More of it raises (↑) or lowers (↓) the figure. "
        "What a column lacks of 100 comes from settings that act together, as they do near a limit."
    )
    return Table(say("What matters most"), ["", *(names.parts(figure)[0] for figure in ranked)], rows, note)


def _ranking_chart(names: Names, ranked: dict[str, list[Row]]) -> Any:
    from hpsim.documents import charts

    order = [rank["setting"] for rank in next(iter(ranked.values()))]
    chart = charts.blank(say("Share of the variance (%)"), "", height=140 + 34 * len(ranked))
    for key in order:
        shares = [100 * rank["share"] for ranks in ranked.values() for rank in ranks if rank["setting"] == key]
        figures = [charts.label(names.parts(figure)[0]) for figure in ranked]
        chart.add_bar(x=shares, y=figures, name=charts.label(names.parts(key)[0]), orientation="h", xhoverformat=".0f")
    return chart.update_layout(barmode="stack", showlegend=True, yaxis_autorange="reversed", xaxis_range=(0, 100))


def _histogram(names: Names, values: pd.Series, percentiles: Row) -> Any:
    from hpsim.documents import charts

    chart = charts.blank(names.title(values.name), say("Share of the runs (%)"), height=280)
    chart.add_histogram(x=values.dropna().tolist(), histnorm="percent", nbinsx=30, name="", marker_color=charts.SKY)
    marks: dict[str, list[str]] = {}
    for each in PERCENTILES:
        marks.setdefault(shown(percentiles[each]), []).append(each)
    for same in marks.values():
        text = ", ".join(same).upper()
        chart.add_vline(percentiles[same[0]], line={"dash": "dash"}, annotation_text=text, annotation_position="top")
    return chart.update_layout(bargap=0.05).update_xaxes(exponentformat="none", separatethousands=True)
