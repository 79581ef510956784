"""Draws the page from a tab's state. Charts and tables come apart from it, since they take longer."""

import json
import re
import time
from dataclasses import replace
from functools import cache
from html import escape, unescape
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup

from hpsim.app import panels
from hpsim.app.editing.ready import Ready, families, money_of
from hpsim.app.tabs import Tab
from hpsim.app.uploads import LARGEST_UPLOAD_MB, TOO_LARGE
from hpsim.app.wording import LANGUAGES, t
from hpsim.app.workspace import Variant
from hpsim.documents.blocks import shown
from hpsim.documents.language import Language
from hpsim.report.diagram import plant_svg
from hpsim.report.edition import edition_of, part_label
from hpsim.scenario.model import definition

VIEWS = {
    "year": "Overview",
    "costs": "Costs",
    "figures": "All figures",
    "inputs": "Input data",
    "size": "Size",
    "compare": "Compare",
}
# A job that takes longer than this is probably compiling, or reading a large file.
SLOW_S = 4.0


class Tile(NamedTuple):
    """One of the figures at the top. ``tone`` is that of the value, and ``trend`` that of the difference."""

    key: str
    label: str
    value: str
    unit: str = ""
    exact: object = None
    difference: str = ""
    tone: str = ""
    trend: str = ""


def frame() -> str:
    """Return what the page holds before it has connected."""
    return _templates().get_template("frame.html").render(largest=LARGEST_UPLOAD_MB * 10**6, too_large=TOO_LARGE)


def state(tab: Tab) -> dict[str, Any]:
    """Return the page's HTML, and how far the page's actions have been answered."""
    work, answered, is_busy = tab.work, tab.answered, tab.is_busy
    values: dict[str, Any] = {"tab": tab, "work": work, "showing": tab.showing, "messages": tab.messages}
    values["is_slow"] = is_busy and time.monotonic() - tab.busy_since > SLOW_S
    if tab.showing.gallery:
        values["families"] = families()
    elif (variant := work.current) is not None:
        values |= panels.side(tab, variant)
        values |= {"tiles": _tiles(variant, work.pins[-1] if work.pins else None), "summary": variant.plant.summary}
        values["language"] = definition(variant.plant.scenario).file.report.language
        values["warnings"] = [work.uploads.without_folders(text) for text in _warnings(variant)]
        values["diagram"] = _diagram(variant, values["part"] if tab.showing.panel == "parts" else None)
    html = _templates().get_template("page.html").render(values)
    return {"html": html, "tab": tab.key, "answered": answered, "busy": is_busy}


def _warnings(variant: Variant) -> list[str]:
    """Return the warnings with the labels that the fields have, in place of keys."""
    if not (warnings := variant.plant.summary["warnings"]):
        return []
    return list(map(Language(replace(edition_of(variant.plant.scenario), language="en")).text, warnings))


def _tiles(variant: Variant, pin: Variant | None) -> list[Tile]:
    summary, then = variant.plant.summary, pin.plant.summary if pin else {}

    def tile(key: str, label: str, unit: str = "", better: int = -1, scale: float = 1.0) -> Tile:
        now, before = summary[key], then.get(key)
        if now is None:
            return Tile(key, label, "–")
        text = shown(float(f"{now * scale:.3g}"))
        if before is None or (summary["currency"] in unit.split("/") and summary["currency"] != then["currency"]):
            return Tile(key, label, text, unit, now)
        step = f"{abs(now - before) * scale:.{len(text.partition('.')[2])}f}"
        pinned = "pinned" if then["name"] == summary["name"] else f"“{then['name']}”"
        if float(step) == 0:
            return Tile(key, label, text, unit, now, f"As {pinned}")
        difference = f"{'+' if now > before else '−'}{step} from {pinned}"
        return Tile(key, label, text, unit, now, difference, trend="good" if (now - before) * better > 0 else "bad")

    money = summary["currency"]
    tiles = [
        tile("cost_per_kwh_delivered", "Cost of heat", f"{money}/kWh"),
        tile("seasonal_performance_factor", "Performance factor" if summary["period"] else "SPF", better=1),
    ]
    if summary["net_present_value"] is None:
        tiles.append(tile("heat_delivered_kwh", "Heat delivered", "MWh", better=1, scale=1e-3))
    elif summary["payback_years"] is None:
        tiles.append(Tile("payback_years", "Payback", "Never", tone="bad"))
    else:
        tiles.append(tile("payback_years", "Payback", "years"))
    return [*tiles, _source_tile(variant, pin)]


def _source_tile(variant: Variant, pin: Variant | None) -> Tile:
    def standing(each: Variant) -> tuple[str, str, str]:
        summary, holds = each.plant.summary, each.plant.source_holds
        unmet_kwh = summary["unmet_heat_kwh"] + summary["unmet_cooling_kwh"]
        if holds is False:
            return "Source", "Too small", "bad"
        if unmet_kwh > 0:
            percent = 100 * unmet_kwh / (summary["heat_demand_kwh"] + summary["cooling_demand_kwh"])
            return "Demand", f"{float(f'{percent:.2g}'):g} % unmet" if percent >= 0.01 else "Nearly met", "bad"
        return ("Source", "Large enough", "good") if holds else ("Demand", "All met", "good")

    label, value, tone = standing(variant)
    difference = "" if pin is None else f"Pinned: {standing(pin)[1].lower()}"
    return Tile("source", label, value, "", variant.plant.source_holds, difference, tone)


def _diagram(variant: Variant, chosen: str | None) -> Markup:
    """Return the report's diagram, with each part as a button."""
    scenario = variant.plant.scenario

    def button(part: re.Match[str]) -> str:
        name = unescape(part[1])
        action = escape(json.dumps({"do": "look", "panel": "parts", "part": name}))
        return (
            f'<g id="box-{part[1]}" role="button" tabindex="0" aria-pressed="{str(name == chosen).lower()}" '
            f'data-click="{action}">'
        )

    svg = plant_svg(definition(scenario), lambda name: part_label(scenario, name), variant.result)
    return Markup(re.sub('<g data-part="([^"]*)">', button, svg).replace('role="img"', 'role="group"', 1))


def _title_of_family(plants: list[Ready]) -> str:
    """Return the load that a family's descriptions name, such as "Forty flats", and the year of its prices."""
    description = plants[0].tables.get("description", "")
    load = re.search(r"\d+ \w+", description) or re.match(r"\w+ \w+", description)
    title = f"{load[0]}, heated in {len(plants)} ways" if load else f"{len(plants)} plants for the same load"
    money = money_of(plants[0].tables)
    return f"{title}, at prices of {money[1]}" if money and money[1] else title


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("hpsim.app", "assets")
    templates = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.globals |= {
        "action": lambda do, **arguments: json.dumps({"do": do, **arguments}),
        "t": t,
        "views": VIEWS,
        "panels": panels.PANELS,
        "languages": LANGUAGES,
        "largest_mb": LARGEST_UPLOAD_MB,
    }
    templates.filters["title_of_family"] = _title_of_family
    return templates
