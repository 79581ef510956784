"""The look that the plots share, and how they are stored."""

import io
from collections.abc import Sequence

import pandas as pd
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter, MonthLocator
from matplotlib.figure import Figure
from PIL import Image

from hpsim.documents.charts import BLUE, GREY
from tools.manual import DOCS

PICTURES = DOCS / "models" / "pictures"
WIDTH_INCHES, PANEL_INCHES, DOTS_PER_INCH = 7.2, 1.9, 130
PALETTE_SIZE = 64  # which makes a PNG a third as large
STYLE = {
    "font.size": 9,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlesize": 9,
    "axes.xmargin": 0.0,
    "grid.color": "#E6E9ED",
    "lines.linewidth": 1.1,
}
TEMPERATURE = "Temperature (°C)"
MEASURED, SIMULATED = "black", BLUE


def styled() -> rc_context:
    """Return the context within which plots are drawn."""
    return rc_context(STYLE)


def panels(*labels: str, same_time: bool = True) -> list[Axes]:
    """Return panels one above the other, one for each label of the upright axis."""
    figure = Figure((WIDTH_INCHES, PANEL_INCHES * len(labels) + 0.3), DOTS_PER_INCH, layout="constrained")
    column = figure.subplots(len(labels), sharex=same_time, squeeze=False)[:, 0]
    for panel, label in zip(column, labels, strict=True):
        panel.set_ylabel(label)
    return list(column)


def year_panels(*labels: str) -> list[Axes]:
    """Return panels whose common axis shows the months."""
    column = panels(*labels)
    column[-1].xaxis.set(major_locator=MonthLocator(), major_formatter=DateFormatter("%b"))
    return column


def side_by_side(count: int, height_inches: float = 3.2) -> list[Axes]:
    """Return panels in a row."""
    figure = Figure((WIDTH_INCHES, height_inches), DOTS_PER_INCH, layout="constrained")
    return list(figure.subplots(1, count))


def line(panel: Axes, values: pd.Series, label: str, colour: str, style: str = "-") -> None:
    """Draw a series as a line."""
    panel.plot(values.index, values, style, label=label, color=colour)


def area(panel: Axes, values: pd.Series, label: str, colour: str) -> None:
    """Fill the area between a series and zero."""
    panel.fill_between(values.index, values, label=label, color=colour, linewidth=0)


def stack(panel: Axes, layers: Sequence[tuple[pd.Series, str, str]]) -> None:
    """Draw areas on top of each other. Each is a series with its label and colour."""
    values, labels, colours = zip(*layers, strict=True)
    panel.stackplot(values[0].index, values, labels=labels, colors=colours, linewidth=0)


def scatter(panel: Axes, measured: pd.Series, simulated: pd.Series, quantity: str, size: float = 6.0) -> None:
    """Draw simulated values over measured ones, with the line on which they agree."""
    panel.scatter(measured, simulated, size, SIMULATED, alpha=0.5, linewidths=0)
    panel.axline((measured.mean(),) * 2, slope=1, color=GREY, linewidth=0.8)
    panel.margins(0.04)
    panel.set(xlabel=f"Measured {quantity}", ylabel=f"Simulated {quantity}")


def save(panel: Axes, name: str) -> None:
    """Give each panel of a figure its legend, and store the figure as a small PNG."""
    for each in panel.figure.axes:
        if each.get_legend_handles_labels()[0]:
            each.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=5, frameon=False, borderpad=0, borderaxespad=0.3)
    drawn = io.BytesIO()
    panel.figure.savefig(drawn, format="png")
    picture = Image.open(drawn).convert("RGB").quantize(PALETTE_SIZE, Image.Quantize.MAXCOVERAGE)
    picture.save(PICTURES / f"{name}.png", optimize=True)
