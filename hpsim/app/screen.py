"""Draws the page from a tab's state. Charts and tables come apart from it, since they take longer."""

import json
import math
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
from hpsim.app.messages import plain, why_no_number
from hpsim.app.project import steps
from hpsim.app.tabs import Tab
from hpsim.app.uploads import LARGEST_UPLOAD_MB, TOO_LARGE
from hpsim.app.wording import LANGUAGES, language, speaking, t, translated
from hpsim.app.workspace import Variant
from hpsim.documents.blocks import shown
from hpsim.documents.language import Language
from hpsim.documents.page import chart_locale
from hpsim.documents.words import joined, say
from hpsim.report.diagram import plant_svg
from hpsim.report.edition import edition_of, part_label
from hpsim.report.symbols import FITTINGS, kit_svg, symbol_svg
from hpsim.scenario.layers import Tables
from hpsim.scenario.model import definition

VIEWS = {
    "year": say("Overview"),
    "costs": say("Costs"),
    "figures": say("All figures"),
    "inputs": say("Input data"),
    "size": say("Size"),
    "compare": say("Compare"),
}
# A job that takes longer than this is probably compiling, or reading a large file.
SLOW_S = 4.0
MOST_SYMBOLS = 5
# Where a message is about a file or a text that the user has written, its keys are what they need.
_IN_KEYS = ("scenario", "text", "kit", "recent")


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
    answered, is_busy = tab.answered, tab.is_busy
    with speaking(tab.language):
        values = _values(tab) | {"is_slow": is_busy and time.monotonic() - tab.busy_since > SLOW_S}
        html = _templates().get_template("page.html").render(values)
        wording = {"language": tab.language, "chart_locale": chart_locale(language())}
    return {"html": html, "tab": tab.key, "answered": answered, "busy": is_busy} | wording


def _values(tab: Tab) -> dict[str, Any]:
    work, project, showing = tab.work, tab.project, tab.showing
    tables = work.current.tables if work.current else project.tables if project else {}
    messages = {place: text if place in _IN_KEYS else plain(text, tables) for place, text in tab.messages.items()}
    values: dict[str, Any] = {"tab": tab, "work": work, "showing": showing, "messages": messages}
    values |= {"project": project, "title": steps.title_of(project.tables) if project else ""}
    if showing.gallery:
        return values | {
            "screen": "gallery",
            "families": families(),
            "recent": tab.store.entries() if tab.store else [],
        }
    if project and showing.step:
        values["explained"] = lambda error, near: plain(work.worded(error), project.tables, near)
        return values | {"screen": "steps"} | steps.values_of(project, showing.step)
    if (variant := work.current) is None:
        return values | {"screen": "waiting"}
    values |= panels.side(tab, variant) | {"screen": "plant", "summary": variant.result.summary}
    values["tiles"] = _tiles(variant, work.baseline)
    values["warnings"] = [work.uploads.without_folders(text) for text in _warnings(variant)]
    values["diagram"] = _diagram(variant, values["part"] if tab.showing.panel == "parts" else None)
    return values


def _warnings(variant: Variant) -> list[str]:
    """Return the warnings with the labels that the fields have, in place of keys."""
    if not (warnings := variant.result.summary["warnings"]):
        return []
    return list(map(Language(replace(edition_of(variant.plant.scenario), language=language().code)).text, warnings))


def _tiles(variant: Variant, baseline: Variant | None) -> list[Tile]:
    summary, then = variant.plant.summary, baseline.plant.summary if baseline else {}

    def tile(key: str, label: str, unit: str = "", better: int = -1, scale: float = 1.0) -> Tile:
        now, before = summary[key], then.get(key)
        if now is None:
            return Tile(key, label, "–")
        text = shown(float(f"{now * scale:.3g}"))
        if before is None or (summary["currency"] in unit.split("/") and summary["currency"] != then["currency"]):
            return Tile(key, label, text, unit, now)
        places = 2 - math.floor(math.log10(abs(now * scale) or 1))  # those of the value's three figures
        step = round(abs(now - before) * scale, places)
        other = say("pinned") if then["name"] == summary["name"] else say("“{name}”", name=then["name"])
        if step == 0:
            return Tile(key, label, text, unit, now, say("As {other}", other=other))
        digits = f"{step:.{places}f}" if places > 0 else shown(round(step))
        difference = say("{step} from {other}", step=joined(["+" if now > before else "−", digits], ""), other=other)
        return Tile(key, label, text, unit, now, difference, trend="good" if (now - before) * better > 0 else "bad")

    factor = say("Performance factor") if summary["period"] else say("SPF")
    tiles = [
        tile("cost_per_kwh_delivered", say("Cost of heat"), f"{summary['currency']}/kWh"),
        tile("seasonal_performance_factor", factor, better=1),
    ]
    if summary["site_annual_cost"] != summary["annual_cost"]:  # panels and batteries leave the cost of heat alone
        tiles.insert(1, tile("site_annual_cost", say("Whole site, a year"), summary["currency"]))
    if summary["net_present_value"] is None:
        tiles.append(tile("heat_delivered_kwh", say("Heat delivered"), "MWh", better=1, scale=1e-3))
    elif summary["payback_years"] is None:
        tiles.append(Tile("payback_years", say("Payback"), say("Not reached"), tone="bad"))
    else:
        tiles.append(tile("payback_years", say("Payback"), say("years")))
    return [*tiles, _source_tile(variant, baseline)]


def _source_tile(variant: Variant, baseline: Variant | None) -> Tile:
    def standing(each: Variant) -> tuple[str, str, str]:
        summary, holds = each.plant.summary, each.plant.source_holds
        unmet_kwh = summary["unmet_heat_kwh"] + summary["unmet_cooling_kwh"]
        if holds is False:
            return say("Source"), say("Too small"), "bad"
        if unmet_kwh > 0:
            percent = 100 * unmet_kwh / (summary["heat_demand_kwh"] + summary["cooling_demand_kwh"])
            unmet = say("{percent:g} % unmet", percent=float(f"{percent:.2g}"))
            return say("Demand"), unmet if percent >= 0.01 else say("Nearly met"), "bad"
        return (say("Source"), say("Large enough"), "good") if holds else (say("Demand"), say("All met"), "good")

    label, value, tone = standing(variant)
    before = standing(baseline) if baseline else ("", "", "")
    difference = say("Before: {standing}", standing=before[1]) if before[0] == label and before[1] != value else ""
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
    """Return a family's heading, with the year of its prices."""
    title = say("{count} ways to heat the same building", count=len(plants))
    money = money_of(plants[0].tables)
    return say("{title}, at prices of {year}", title=title, year=str(money[1])) if money and money[1] else title


def _picture(tables: Tables) -> Markup:
    """Return the symbols of a plant's main parts, from its source to its load."""
    parts = [each for each in reversed(tables["components"].values()) if each.get("type") not in (None, *FITTINGS)]
    return Markup("".join(map(symbol_svg, list(dict.fromkeys(str(each["type"]) for each in parts))[:MOST_SYMBOLS])))


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.PackageLoader("hpsim.app", "assets")
    templates = jinja2.Environment(
        loader=loader, autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    templates.globals |= {
        "action": lambda do, **arguments: json.dumps({"do": do, **arguments}),
        "t": t,
        "why_no_number": why_no_number,
        "translated": translated,
        "cell": lambda value: language().cell(value),
        "moment": lambda time: f"{language().date(time.date(), 'medium')} {time:%H:%M}",
        "picture": _picture,
        "kit_picture": lambda name: Markup(kit_svg(name)),
        "title_of": steps.title_of,
        "steps": steps.STEPS,
        "views": VIEWS,
        "panels": panels.PANELS,
        "languages": LANGUAGES,
        "largest_mb": LARGEST_UPLOAD_MB,
    }
    templates.filters["title_of_family"] = _title_of_family
    return templates
