"""Renders a document as one HTML file that opens offline, or as a fragment for a notebook."""

import datetime
import re
from functools import cache
from typing import Any

import jinja2
from jinja2.runtime import Context
from markupsafe import Markup

from hpsim import __version__
from hpsim.documents.blocks import Cell, Chart, Document, Drawing, Table, Verbatim
from hpsim.documents.digits import in_larger_units
from hpsim.documents.edition import Edition
from hpsim.documents.language import Language
from hpsim.documents.logo import read_logo
from hpsim.documents.words import say

# Text that is longer than this may wrap, and is set to the left.
_PROSE_FROM = 24
_MONTH_WIDTHS = {"months": "wide", "shortMonths": "abbreviated"}
_TEXTS = {
    "warning": say("Warning"),
    "warnings": say("Warnings"),
    "footer": say("Made with hpsim {version}", version=Verbatim(__version__)),
}
# plotly's buttons, as it words them.
_BUTTONS = say("Download plot as a PNG"), say("Zoom"), say("Pan"), say("Zoom in"), say("Zoom out"), say("Reset axes")


def page(document: Document) -> str:
    """Return the page, with plotly inside it if it has charts."""
    from plotly.offline import get_plotlyjs

    edition = document.edition
    language = Language(edition)
    template = _templates().get_template("page.html")
    return template.render(
        document=document,
        language=language,
        has_cover=edition.has_cover,
        cover=cover_lines(edition, language),
        logo=edition.logo and read_logo(edition.logo).address,
        plotly=get_plotlyjs() if any(isinstance(block, Chart) for block in document.blocks) else "",
        chart_locale=chart_locale(language),
    )


def fragment(document: Document, edition: Edition | None = None) -> str:
    """Return a document without charts as HTML that takes the style of the page that shows it."""
    language = Language(edition or Edition())
    return _templates().get_template("fragment.html").render(document=document, language=language)


def cover_lines(edition: Edition, language: Language) -> list[tuple[str, str]]:
    """Return the cover's lines. What the user wrote there is never translated."""
    date = edition.date or datetime.date.today()
    lines = {
        say("Client"): edition.client,
        say("Building"): edition.building,
        say("Author"): edition.author,
        say("Date"): date if isinstance(date, str) else language.date(date),
    }
    return [(label, text) for label, text in lines.items() if text]


def chart_locale(language: Language) -> dict[str, Any]:
    """Return the names of the months and of the buttons, in the form of a plotly locale."""
    months = language.locale.months["stand-alone"]
    names = {key: [months[width][n] for n in range(1, 13)] for key, width in _MONTH_WIDTHS.items()}
    day = "%-d." if language.code == "de" else "%-d"
    forms = {"dayMonth": f"{day} %b", "dayMonthYear": f"{day} %b %Y"}
    return {"format": names | forms, "dictionary": {button: language.text(button) for button in _BUTTONS}}


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("hpsim.documents", "assets")
    templates = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.globals["texts"] = _TEXTS
    templates.filters |= {
        "said": _said,
        "breakable": _breakable,
        "kind": lambda block: type(block).__name__,
        "column_kinds": _column_kinds,
        "in_larger_units": in_larger_units,
        "figure_json": _figure_json,
        "svg": _svg,
    }
    return templates


@jinja2.pass_context
def _said(context: Context, cell: Cell) -> str:
    return context["language"].cell(cell)


def _breakable(text: str) -> Markup:
    """Let a long dotted key wrap between its words."""
    words = re.split(r"(?<=[a-z][._])(?=[a-z])", text) if len(text) > _PROSE_FROM else [text]
    return Markup("<wbr>").join(words)


@jinja2.pass_context
def _column_kinds(context: Context, table: Table) -> list[str]:
    kinds = []
    for index in range(len(table.headings)):
        texts = [row[index] for row in table.rows if len(row) > max(index, 1) and isinstance(row[index], str)]
        prose = any(len(_said(context, text)) > _PROSE_FROM for text in texts)
        kinds.append("prose" if prose else "text" if index < table.text_columns else "number")
    return kinds


@jinja2.pass_context
def _svg(context: Context, drawing: Drawing) -> str:
    with context["language"].drawing():
        return drawing.svg if isinstance(drawing.svg, str) else drawing.svg()


@jinja2.pass_context
def _figure_json(context: Context, chart: Chart) -> str:
    from plotly.io.json import to_json_plotly

    language = context["language"]
    with language.drawing():
        figure = chart.draw().to_dict()
    figure["layout"]["separators"] = language.decimal_mark + language.group_mark
    # Without a "<", no text in a figure can end the script element that holds it.
    return to_json_plotly(_translated(figure, language)).replace("<", "\\u003c")


def _translated(part: Any, language: Language, key: str = "") -> Any:
    """Translate the fixed texts that were given to plotly directly, and not through ``charts.label``."""
    if isinstance(part, dict):
        return {name: _translated(each, language, name) for name, each in part.items()}
    if isinstance(part, list) and part and isinstance(part[0], dict):
        return [_translated(each, language) for each in part]
    return language.looked_up(part) if isinstance(part, str) and key in ("name", "text") else part
