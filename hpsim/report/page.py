"""Renders a document as one HTML file that opens offline."""

from functools import cache

import jinja2

from hpsim import __version__
from hpsim.report.document import Chart, Document, shown


def page(document: Document) -> str:
    """Return the page, with plotly inside it if it has charts."""
    from plotly.offline import get_plotlyjs

    script = get_plotlyjs() if any(isinstance(block, Chart) for block in document.blocks) else ""
    return _templates().get_template("page.html").render(document=document, plotly=script, version=__version__)


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("hpsim.report", "assets")
    templates = jinja2.Environment(loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    templates.filters |= {"shown": shown, "kind": lambda block: type(block).__name__, "figure_json": _figure_json}
    return templates


def _figure_json(chart: Chart) -> str:
    return chart.draw().to_json().replace("<", "\\u003c")
