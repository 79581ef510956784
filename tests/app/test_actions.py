"""The page and its actions, without a browser."""

import asyncio
import html
import json
import re

import pytest

import hpsim

pytest.importorskip("shiny")
from hpsim.app import screen
from hpsim.app.actions import act
from hpsim.app.downloads import download
from hpsim.app.tabs import Tab
from hpsim.app.workspace import Workspace

BILLS = "month;north (MWh);south (MWh)\n" + "".join(
    f"2024-{at:02};{abs(at - 7) + 1};{abs(at - 7) + 2}\n" for at in range(1, 13)
)
PROJECT = """
weather.climate = "stockholm"
report.client = "Brf Eken"
plant.connections = ["boiler.heat -> school.heat"]
components.school = { type = "billed_load", bills = { total = 30, unit = "MWh", year = 2024 } }
components.boiler = { type = "boiler", fuel = "oil" }
economics = { oil.price_per_kwh = "1,4", electricity.price_per_kwh = 1.3 }
options.air = { kits = ["air"], components.heat_pump.heat_kw = 6 }
"""


class User:
    def __init__(self, folder):
        self.tab = Tab(Workspace(folder))
        self.tab.publish = lambda: asyncio.sleep(0)
        self.tab._draw = lambda: setattr(self.tab, "_drawn", self.tab._subject())  # the charts have tests of their own

    def do(self, name, **arguments):
        async def until_answered():
            act(self.tab, {"do": name, "number": 0, **arguments})
            while self.tab.is_busy or self.tab._follower:
                await asyncio.sleep(0.01)

        asyncio.run(until_answered())

    def upload(self, name, text):
        (path := self.tab.work.uploads.place_for(name)).write_text(text, encoding="utf-8")
        self.tab.work.uploads.admit(name, path)
        return [name]

    def use(self, name, **arguments):
        """Send the action that a control of the page has."""
        action = json.loads(html.unescape(re.search(rf'id="{name}"[^>]*data-\w+="(\{{[^"]*)"', self.page)[1]))
        self.do(action.pop("do"), **action, **arguments)

    def sees(self, name):
        """Return the text from an element to the end of the next paragraph, value or button."""
        found = re.search(rf'id="{name}"[^>]*>(.*?)(?:</p>|</button>|</div>|</small>\n)', self.page, re.DOTALL)
        return found and " ".join(html.unescape(re.sub("<[^>]*>", " ", found[1])).split())

    @property
    def page(self):
        return screen.state(self.tab)["html"]


@pytest.fixture
def user(tmp_path, monkeypatch):
    monkeypatch.setattr("hpsim.app.project.reckoning.HELPERS_AT_HAND", 0)
    yield (user := User(tmp_path))
    user.tab.close_project()


def test_a_plant_that_is_sized_for_the_smallest_has_a_button_for_the_cheapest_too(user):
    text = 'extends = "flats-air"\n[sizing]\nfind = "smallest"\nvary."components.heat_pump.heat_kw" = [10, 70, 400]'
    user.do("open_files", names=user.upload("mine.toml", text))
    user.do("look", view="size")
    user.use("find")
    assert (user.sees("find"), user.tab.work.draft["components"]["heat_pump"]["heat_kw"]) == (
        "Find the smallest size",
        10,
    )
    user.use("find-cheapest")
    assert (user.sees("find"), user.tab.work.draft["components"]["heat_pump"]["heat_kw"]) == (
        "Find the cheapest size",
        70,
    )


def test_limits_are_ticked_and_typed_without_keys(user):
    user.do("open_ready", key="flats-air")
    user.do("look", view="size")
    user.use("rule-source_holds")
    user.use("limiting", value=html.unescape(re.search(r'value="(investment &lt;= [^"]*)"', user.page)[1]))
    user.use("bound-1", value="900 000 SEK")
    assert user.tab.work.draft["sizing"]["limits"] == ["demand_met", "investment <= 900000"]
    assert user.sees("limit-1") == "Investment, at most SEK"
    user.use("bound-1", value="much")
    assert user.sees("message-sizing") == "“much” is not a number."


def test_only_a_climate_is_said_to_give_a_synthetic_year(user):
    user.do("open_ready", key="flats-air")
    user.do("look", panel="weather")
    assert "A synthetic year is generated" in user.page
    air_c = hpsim.read_weather("stockholm").hours["air_temperature_c"]
    text = air_c.rename("air temperature (°C)").rename_axis("time").to_csv()
    user.do("use_files", path=["weather", "file"], names=user.upload("ours.csv", text))
    user.do("change", path=["weather", "fill_from"], kind="choice", value="stockholm")
    assert "Weather: ours." in user.sees("weather-in-use")
    assert "A synthetic year is generated" not in user.page


def test_a_family_is_measured_against_its_plant_without_a_heat_pump(user, monkeypatch):
    from hpsim.app.editing.ready import ready_plants

    family = [ready_plants()[key] for key in ("flats-air", "flats-district-heating", "flats-sewage")]
    monkeypatch.setattr("hpsim.app.actions.families", lambda: [family])
    user.do("open_family", key="flats-air")
    assert "from “District heating”" in user.sees("tile-cost_per_kwh_delivered")
    user.do("change", path=["components", "heat_pump", "heat_kw"], kind="number", value="60")
    user.use("repin")
    assert [pin.tables["components"].get("heat_pump", {}).get("heat_kw") for pin in user.tab.work.pins][:2] == [
        60,
        None,
    ]
    assert "from “District heating”" in user.sees("tile-cost_per_kwh_delivered")


def test_an_option_is_measured_against_today_at_the_latest_prices_and_has_the_cover(user):
    user.do("open_files", names=user.upload("school.toml", PROJECT))
    user.use("open-air")
    before = user.tab.work.baseline.plant.summary["annual_cost"]
    user.do("change", path=["economics", "oil", "price_per_kwh"], kind="number", value="2.8")
    assert user.tab.work.baseline.plant.summary["annual_cost"] == pytest.approx(2 * before)
    assert b"Brf Eken" in download(user.tab, "scenario", "en")[1]


def test_a_month_that_can_be_read_in_two_ways_is_explained(user):
    user.do("new_project")
    user.do("go_to_step", step=2)
    user.use("monthly-3", value="1,250")
    assert user.sees("message-cell") == "1,250 can be read in two ways. Write 1250 or 1.250."


def test_each_way_to_read_a_file_is_a_button(user):
    user.do("open_files", names=user.upload("school.toml", PROJECT.partition("options")[0] + "[options]"))
    user.do("go_to_step", step=2)
    user.do("use_bills", path=["components", "school", "bills"], names=user.upload("bills.csv", BILLS))
    assert "south (MWh) → 60,000 kWh" in user.sees("way-fit-2")
    user.use("way-fit-2")
    assert user.tab.project.standing().of("fit").plant.summary["heat_demand_kwh"] == pytest.approx(60e3, rel=0.03)


def test_work_that_begins_while_the_page_is_drawn_is_followed_too(user):
    background, shown = [(False, "warm")], []

    async def publish():
        shown.append(background[0][1])
        background[0] = {"warm": (True, "sizing")}.get(shown[-1], (False, "sized"))

    user.tab.publish, user.tab._background, user.tab._drawn = publish, lambda: background[0], user.tab._subject()
    asyncio.run(user.tab._follow((True, "warming")))
    assert shown == ["warm", "sizing", "sized"]
