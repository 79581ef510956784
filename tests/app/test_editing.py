import re
import tomllib

import pytest
import tomli_w

import hpsim
from hpsim.app.editing.parts import Editor, additions, alternatives, links_of
from hpsim.app.editing.paths import declared_in, get
from hpsim.app.editing.ready import kits
from hpsim.app.workspace import Workspace
from hpsim.studies.question import own

ONE_YEAR = {"simulation.years": 1, "simulation.warmup_years": 0}
NO_YEARS = {"simulation": None}


@pytest.fixture
def opened(tmp_path):
    def open_plant(name, changes=None):
        work = Workspace(tmp_path)
        work.show(work.variant_of(hpsim.load(name, changes if changes == NO_YEARS else ONE_YEAR | (changes or {}))))
        return work

    return open_plant


def check_whole(work):
    """The plant ran. Nothing in it names a part that is gone, and it can be saved."""
    tables = work.variant.tables
    assert set(re.findall(r"components\.(\w+)\.", str(tables))) <= set(tables["components"])
    assert tomllib.loads(tomli_w.dumps(tables)) == tables
    assert (own(work.variant.plant.scenario) is None) == ("sizing" not in tables)
    assert work.variant.plant.summary["energy_balance_error"] < 1e-6


def test_every_type_can_take_the_place_of_its_kind_at_a_sensible_size(opened):
    work = opened("flats-ice-store")
    first = work.variant
    for name in first.tables["components"]:
        for kind in alternatives(declared_in(first.tables, name)):
            work.show(first)
            new = work.rebuild(lambda editor, name=name, kind=kind: editor.swap(name, kind))
            check_whole(work)
            assert get(work.variant.tables, ("components", new, "type")) == kind
            assert 0.5 < work.variant.plant.summary["cost_per_kwh_delivered"] < 3, kind
            assert work.variant.plant.summary["unmet_heat_kwh"] < 0.01 * 420e3, kind


def test_every_offered_part_can_be_added_and_removed_again(opened):
    work = opened("flats-air")
    first = work.variant
    for kind in [kind for kinds in additions(first.tables).values() for kind in kinds]:
        work.show(first)
        new = work.rebuild(lambda editor, kind=kind: editor.add(kind))
        check_whole(work)
        work.rebuild(lambda editor, new=new: editor.remove(new))
        check_whole(work)
        assert work.variant.plant.summary["annual_cost"] == pytest.approx(first.plant.summary["annual_cost"]), kind


def test_a_swapped_source_brings_its_water_and_prices_and_takes_the_old_ones_away(opened):
    work = opened("flats-ice-store", {"sizing.limits": ["demand_met", "store.max_slush_depth_m <= 3"]})
    work.rebuild(lambda editor: editor.swap("store", "lake_collector"))
    prices = work.variant.tables["economics"]["investments"]
    assert set(prices) == {"heat_pump", "installation", "hoses", "mains_and_permit"}
    assert (prices["hoses"]["price"], prices["hoses"]["example"]) == (
        kits()["lake"].investments["hoses"]["price"]["SEK"],
        True,
    )
    assert work.variant.tables["sizing"]["limits"] == ["demand_met"]
    work.rebuild(lambda editor: editor.swap("heat_pump", "air_heat_pump"))
    assert list(work.variant.tables["components"]) == ["flats", "air_heat_pump", "district_heating"]
    assert set(work.variant.tables["economics"]["investments"]) == {"installation", "air_heat_pump"}


def test_new_boreholes_bring_their_kits_limits_and_years(opened):
    work = opened("flats-air", NO_YEARS)
    work.rebuild(lambda editor: editor.swap("heat_pump", "heat_pump"))
    check_whole(work)
    assert work.draft["simulation"] == kits()["boreholes"].simulation
    assert "borehole_field.lowest_fluid_c >= -3" in work.draft["sizing"]["limits"]


def test_what_is_on_the_meter_outlasts_a_change_of_the_other_parts(opened):
    work = opened("flats-air")
    work.rebuild(lambda editor: editor.add("photovoltaics"))
    work.rebuild(lambda editor: editor.swap("district_heating", "boiler"))
    assert work.variant.plant.summary["components"]["photovoltaics"]["yield_kwh"] > 0


def test_what_served_a_removed_part_goes_with_it(opened):
    work = opened("flats-ice-tank")
    work.rebuild(lambda editor: editor.remove("absorbers"))
    check_whole(work)
    assert list(work.variant.tables["components"]) == ["flats", "heat_pump", "district_heating", "tank"]
    with pytest.raises(hpsim.InputError, match="cannot run without"):
        work.rebuild(lambda editor: editor.remove("flats"))


def test_cooling_goes_on_when_its_heat_pump_is_swapped(opened):
    work = opened("office-boreholes")
    work.rebuild(lambda editor: editor.swap("heat_pump", "air_heat_pump"))
    assert work.variant.plant.summary["cooling_delivered_kwh"] > 0 == work.variant.plant.summary["unmet_cooling_kwh"]


def test_producers_change_places(opened):
    work = opened("flats-air")
    work.rebuild(lambda editor: editor.move("heat_pump", later=True))
    assert work.variant.plant.summary["district_heating_kwh"] == pytest.approx(420e3)


def test_a_refused_change_waits_for_the_one_that_completes_it(opened):
    work = opened("flats-air")
    work.set(("economics", "investments", "roof"), {})
    work.set(("components", "flats", "dwellings"), 20)
    assert "missing" in work.held["economics", "investments", "roof"].message
    assert work.variant.plant.summary["heat_demand_kwh"] == pytest.approx(210e3)
    before = work.variant.plant.summary["investment"]
    work.set(("economics", "investments", "roof", "price"), 1000)
    assert (work.held, work.variant.plant.summary["investment"]) == ({}, before + 1250)


@pytest.mark.parametrize("name", ["flats-ice-tank", "r107-standard"])
def test_every_panel_and_part_of_a_plant_is_drawn(opened, name):
    pytest.importorskip("shiny")
    from hpsim.app import panels, screen, tabs

    tab = tabs.Tab(opened(name))
    for part in tab.work.variant.tables["components"]:
        tab.showing = tabs.Showing(gallery=False, part=part)
        assert f'id="components.{part}.label"' in screen.state(tab)["html"]
    for panel in panels.PANELS:
        tab.showing = tabs.Showing(gallery=False, panel=panel, view="size")
        assert f'id="form-{panel}"' in screen.state(tab)["html"]


def test_a_part_is_removed_from_a_plant_that_branches_and_every_line_is_kept(opened):
    work = opened("villa-cylinder")
    tables = Editor(work.variant.tables, work.variant.plant).remove("heater").tables
    links = {(str(source), str(target)) for source, target in links_of(tables).links}
    assert links == {
        ("heat_pump.heat", "cylinder.charge"),
        ("heat_pump.heat", "house.heat"),
        ("cylinder.heat", "house.heat"),
    }


def test_a_heat_pump_that_only_cools_outlasts_an_edit(opened):
    work = opened("cold-network")
    assert "shop_pump" in Editor(work.variant.tables, work.variant.plant).remove("heater1").tables["components"]
