"""The look that all charts share, and the usual kinds. Each returns a plotly figure."""

import html
from collections.abc import Mapping
from typing import Any

import plotly.graph_objects as go

from hpsim.documents.language import in_chart

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, YELLOW, GREY = COLOURS = (
    "#0072B2",
    "#E69F00",
    "#009E73",
    "#D55E00",
    "#56B4E9",
    "#CC79A7",
    "#F0E442",
    "#7A7A7A",
)
# For plants side by side. Grey is left for today's heating, and yellow is too pale for a line.
PLANT_COLOURS = (BLUE, ORANGE, GREEN, VERMILION, SKY, PURPLE, "#332288", "#8C6D31", "#117733", "#882255")
INK = "#1F2933"
SEQUENTIAL = "Cividis"

_AXIS = {"gridcolor": "#E6E9ED", "zerolinecolor": "#AAB2BC", "automargin": True, "title": {"standoff": 8}}
_TEMPLATE = {
    "layout": {
        "colorway": COLOURS,
        "font": {"family": "system-ui, -apple-system, 'Segoe UI', sans-serif", "size": 12, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "margin": {"l": 10, "r": 14, "t": 24, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom", "traceorder": "normal"},
        "hoverlabel": {"namelength": -1},
        "separators": ". ",
        "xaxis": _AXIS,
        "yaxis": _AXIS | {"exponentformat": "none", "separatethousands": True},
    }
}


def label(text: object) -> str:
    """Return a text in the page's language, and so that plotly, which reads some HTML, shows it as written."""
    return html.escape(in_chart(text if isinstance(text, str) else str(text)), quote=False)


def blank(x_title: str = "", y_title: str = "", height: int = 340) -> go.Figure:
    """Return empty axes. A title names its unit, as in ``Depth (m)``."""
    layout = {"xaxis": {"title": label(x_title)}, "yaxis": {"title": label(y_title)}, "height": height}
    return go.Figure(layout=layout | {"template": _TEMPLATE})


def lines(x: Any, curves: Mapping[str, Any], x_title: str, y_title: str, markers: bool = False) -> go.Figure:
    """Return named curves over one x."""
    figure = blank(x_title, y_title).update_layout(hovermode="x unified", showlegend=len(curves) > 1)
    for name, y in curves.items():
        figure.add_scatter(
            x=x, y=y, name=label(name), mode="lines+markers" if markers else "lines", yhoverformat=".4~r"
        )
    return figure


def bars(x: Any, groups: Mapping[str, Any], x_title: str, y_title: str, stacked: bool = True) -> go.Figure:
    """Return named sets of bars over the same categories. Stacked, negative values hang below the axis."""
    figure = blank(x_title, y_title).update_layout(
        barmode="relative" if stacked else "group", showlegend=len(groups) > 1
    )
    for name, y in groups.items():
        figure.add_bar(x=[label(each) for each in x], y=y, name=label(name), yhoverformat=",.4~r")
    return figure.update_xaxes(type="category")


def coloured(figure: go.Figure, colours: Mapping[str, str]) -> go.Figure:
    """Give each curve or set of bars the colour that goes with its name."""
    by_label = {label(name): colour for name, colour in colours.items()}
    for trace in (trace for trace in figure.data if trace.name in by_label):
        trace.update({"marker_color" if trace.type == "bar" else "line_color": by_label[trace.name]})
    # A key with long names takes a line for each.
    lines_of_key = min(len(by_label), sum(len(name) + 12 for name in by_label) // 90)
    return figure.update_layout(height=figure.layout.height + 20 * lines_of_key)


def colour_bar(title: str) -> dict[str, Any]:
    """Return the key to a field's colours."""
    return {"title": {"text": label(title), "side": "right"}, "thickness": 12}


def heat_map(x: Any, y: Any, z: Any, x_title: str, y_title: str, z_title: str) -> go.Figure:
    """Return a field, with a row of ``z`` for each ``y``."""
    return blank(x_title, y_title).add_heatmap(
        x=x, y=y, z=z, colorscale=SEQUENTIAL, colorbar=colour_bar(z_title), zhoverformat=".4~r"
    )
