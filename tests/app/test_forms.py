import json
import re

import pandas as pd
import pytest

import hpsim
from hpsim.app.editing.parts import types
from hpsim.app.editing.paths import OWN, get, with_setting
from hpsim.app.form import Form, Memory
from hpsim.app.grids import Column, Grid, grid_value
from hpsim.app.messages import plain
from hpsim.app.typed_text import printed, typed
from hpsim.app.wording import speaking, t
from hpsim.app.workspace import Workspace
from hpsim.catalogue.entry import entries
from hpsim.scenario.component_types import component_class, settings_model
from hpsim.scenario.model import definition

PUMP = ("components", "heat_pump")
MACHINE = (*PUMP, "machine")
POINTS = {"outdoor_c": [-7, 2, 7, 12], "heat_kw": [8.8, 5.4, 3.6, 3.1], "cop": [2.95, 4.5, 6.1, 7.9]}


@pytest.fixture
def opened(tmp_path):
    def open_plant(name, changes=None):
        work = Workspace(tmp_path)
        work.show(work.variant_of(hpsim.load(name, {"simulation.years": 1} | (changes or {}))))
        return work

    return open_plant


def every(rows):
    for row in rows:
        yield row
        yield from every(row.rows)


def rows_of(work, name):
    part = definition(work.variant.plant.scenario).parts[name]
    rows = Form(work.draft, work.held, Memory()).rows(settings_model(part.cls), ("components", name), part.settings)
    return {".".join(row.path[2:]): row for row in every(rows)}


def sent(grid, pasted=None, at=(0, 0), code="en"):
    more = {} if pasted is None else {"pasted": pasted, "at": at}
    return grid_value(json.dumps(json.loads(grid.layout) | {"cells": grid.cells} | more), code)


def uploaded(work, name, text):
    (path := work.uploads.place_for(name)).write_text(text, encoding="utf-8")
    work.uploads.admit(name, path)
    return [name]


@pytest.mark.parametrize("code", ["en", "sv", "de"])
def test_whatever_a_field_prints_is_read_back(code):
    with speaking(code):
        for unit in ("", "%", "kW"):
            for value in (0, 0.07, 1.234, 12.345, -1234, 2.29e6, 1234567.5, 1e-7, 0.1408):
                assert typed("number", printed("number", value, unit), unit) == value
        for values in ([1.5], [7, 18], [-10, 2.625, 100, 200], [0.5, 1.25]):
            assert typed("numbers", printed("numbers", values)) == values


@pytest.mark.parametrize(
    ("text", "unit", "code", "value"),
    [
        ("204\N{NO-BREAK SPACE}351", "", "en", 204351),
        ("−7 °C", "°C", "en", -7),
        ("8.160.000", "", "de", 8160000),
        ("1.250", "", "de", 1250),
        ("1.250", "", "sv", 1.25),
        ("1,250", "", "sv", 1.25),
        ("1,250", "", "en", "1,250"),
        ("283,000", "", "en", 283000),
        ("4,5 %", "%", "en", 0.045),
        ("5 MW", "W", "en", "5 MW"),
    ],
)
def test_a_number_is_read_as_it_was_meant_or_left_to_be_refused(text, unit, code, value):
    assert typed("number", text, unit, code) == value


@pytest.mark.parametrize("kind", types())
def test_every_setting_has_a_field_without_toml_that_gives_back_its_default(kind):
    model = settings_model(component_class(kind))
    rows = Form({}, {}, Memory()).rows(model, ("components", "part"), None)
    assert {row.path[-1] for row in rows} == set(model.model_fields)
    assert [row.path for row in every(rows) if row.kind == "toml"] == []
    for row in rows:
        default = model.model_fields[row.path[-1]].default
        if row.kind in ("number", "numbers", "texts") and row.text:
            assert typed(row.kind, row.text, row.unit) == (list(default) if row.kind != "number" else default)
        if row.kind == "grid" and isinstance(default, tuple):
            assert sent(row.grid) == (list(default) or None)
        if row.slider:
            assert row.slider[0] <= row.position <= row.slider[1]


def test_a_share_is_shown_limited_and_refused_in_per_cent(opened):
    work = opened("flats-air")
    row = rows_of(work, "district_heating")["efficiency"]
    assert (row.text, row.unit, row.slider[1]) == ("100", "%", 100)
    work.set(row.path, typed("number", "120", row.unit))
    row = rows_of(work, "district_heating")["efficiency"]
    assert (row.text, row.message) == ("120", "“Efficiency” must be at most 100 %, not 120 %.")


@pytest.mark.parametrize(
    "pasted",
    [
        "Tj\tPdh\tCOPd\r\n−7\t8,8\t2,95\r\n2\t5,4\t4,5\r\n7\t3,6\t6,1\r\n12\t3,1\t7,9\r\n",
        "-7 8.8 2.95\n2 5.4 4.5\n7 3.6 6.1\n12 3.1 7.9",
        "A;-7 °C;8,8 kW;2,95\nB;+2 °C;5,4 kW;4,5\nC;7 °C;3,6 kW;6,1\nD;12 °C;3,1 kW;7,9",
        "Tj\t-7\t2\t7\t12\nPdh\t8.8\t5.4\t3.6\t3.1\nCOP\t2.95\t4.5\t6.1\t7.9",
    ],
)
def test_a_pasted_data_sheet_is_a_machine_of_its_own(opened, pasted):
    work = opened("flats-air", {"components.heat_pump.machine": "air-on-off-median"})
    work.set((*MACHINE, "w35"), sent(rows_of(work, "heat_pump")["machine.w35"].grid, pasted))
    assert get(work.variant.tables, MACHINE) == {"source": "air", "w35": POINTS}
    assert definition(work.variant.plant.scenario).parts["heat_pump"].settings["machine"].modulates
    rows = rows_of(work, "heat_pump")
    assert (rows["machine"].text, rows["machine"].reading, rows["machine.control"].text) == (OWN, "", "")
    assert "now your own" in work.notes[0]


@pytest.mark.parametrize("code", ["en", "de"])
def test_the_data_sheet_takes_its_own_values(opened, code):
    work, entry = opened("flats-air"), entries("machines")["air-inverter-median"]
    work.set(MACHINE, "air-inverter-median")
    with speaking(code):
        assert sent(rows_of(work, "heat_pump")["machine.w55"].grid, code=code).items() <= entry["w55"].items()
    work.set((*MACHINE, "w35", "bivalent_c"), 2)
    assert not work.held
    assert rows_of(work, "heat_pump")["machine"].choices["air-inverter-median"].endswith(", changed")


def test_a_fault_in_a_data_sheet_stays_in_its_cell_and_is_named_without_keys(opened):
    work = opened("flats-air")
    work.set(MACHINE, OWN)
    work.set((*MACHINE, "w35"), POINTS | {"cop": [2.95, "", 6.1, 7.9]})
    row = rows_of(work, "heat_pump")["machine.w35"]
    assert (row.grid.cells[1][:3], row.message) == (
        ["2", "5.4", ""],
        "“Declared COP: number 2” is missing. Fill it in.",
    )
    work.set((*MACHINE, "w35"), POINTS)
    assert (work.held, get(work.variant.tables, MACHINE)) == ({}, {"w35": POINTS})


@pytest.mark.parametrize(
    "pasted",
    [
        "\n".join(f"{month} 000" for month in range(11, 23)),
        "\t".join(f"{month}000" for month in range(11, 23)),
        "Month\tkWh\n" + "\n".join(f"{month - 10}\t{month} 000" for month in range(11, 23)),
        "\n".join(f"Jan {month} 000" for month in range(11, 23)),
    ],
)
def test_months_are_pasted_down_or_across(pasted):
    grid = Grid("values", [Column("monthly_kwh")], names=["month"] * 12).holding(None)
    assert sent(grid, pasted) == list(range(11000, 23000, 1000))


def test_what_is_pasted_beyond_the_last_column_is_refused_and_not_lost():
    grid = Grid("rows", [Column("x_m"), Column("y_m")]).holding([[1, 2]])
    assert sent(grid, "3\t4\t5", at=(1, 0)) == [[1, 2], [3, "4 | 5"]]


def test_placed_holes_replace_the_rows_and_a_formula_keeps_its_value(opened):
    formula = "= 0.28 * heat_pump.heat_kw / (boreholes.rows * boreholes.columns)"
    work = opened("flats-boreholes", {"components.heat_pump.brine_drop_k": formula})
    before = rows_of(work, "heat_pump")["brine_drop_k"]
    assert "0.28 × “Heat output" in before.reading
    places = sent(rows_of(work, "boreholes")["positions_m"].grid, "0\t0\n20\t0\t250\n40\t0\t\t10\t90")
    work.set(("components", "boreholes", "positions_m"), places)
    assert work.variant.tables["components"]["boreholes"]["positions_m"] == [[0, 0], [20, 0, 250], [40, 0, 10, 90]]
    after = rows_of(work, "boreholes")
    assert "rows" not in after
    assert sent(after["positions_m"].grid) == places
    assert get(work.variant.tables, (*PUMP, "brine_drop_k")) == float(before.text)
    assert any("no longer follows" in note for note in work.notes)


def test_settings_that_do_not_apply_are_hidden_and_go_with_the_change():
    tables = {"components": {"heat_pump": {"type": "heat_pump", "drive": "engine", "fuel": "gas"}}}

    def shown(tables):
        rows = Form(tables, {}, Memory()).rows(settings_model(component_class("heat_pump")), PUMP, None)
        return {row.path[-1] for row in rows} & {"fuel", "engine_efficiency", "generator_c", "machine"}

    assert shown(tables) == {"fuel", "engine_efficiency"}
    electric = with_setting(tables, (*PUMP, "drive"), "electric")
    assert (shown(electric), get(electric, (*PUMP, "fuel"))) == ({"machine"}, None)


def test_roofs_keep_the_tilt_that_they_share():
    tables = {"components": {"panels": {"type": "photovoltaics", "tilt_deg": 45}}}
    changed = with_setting(tables, ("components", "panels", "roofs"), [{"share": 1, "azimuth_deg": 90}])
    assert changed["components"]["panels"]["tilt_deg"] == 45


def test_rows_of_hours_and_roofs_come_back_as_they_were_written():
    written = {"type": "photovoltaics", "roofs": [{"share": 0.4, "azimuth_deg": 90}, {"share": 0.6, "tilt_deg": 20}]}
    blocked = [{"months": [11, 12, 1], "days": "weekdays", "from_hour": "06:30", "to_hour": 9}]
    for table, key in ((written, "roofs"), ({"type": "boiler", "blocked": blocked}, "blocked")):
        info = settings_model(component_class(table["type"])).model_fields[key]
        row = Form({"components": {"part": table}}, {}, Memory()).row(("components", "part", key), info, None)
        assert sent(row.grid) == table[key]


@pytest.mark.parametrize(
    "changes",
    [
        {"components.flats.design_return_c": 80},
        {"components.flats.lag_h": 3, "components.flats.use": None},
        {"components.heat_pump.machine": {"w35": POINTS | {"cop": [3, 4]}}},
        {"components.heat_pump.machine": {"w35": POINTS, "control": "on-off", "least_share": 0.3}},
        {"economics.investments.extra": {"price": 1, "per": "components.flats.nothing"}},
        {"simulation.years": 0},
    ],
)
def test_no_message_has_a_key(opened, changes):
    work = opened("flats-air")
    for key, value in changes.items():
        work.set(tuple(key.split(".")), value)
    messages = [plain(each.message, work.draft, near) for path, each in work.held.items() for near in (path, ())]
    assert messages
    assert not re.findall(r"[a-z][._][a-z]\w*|w35", " ".join(messages))


def test_a_convectors_table_is_a_grid_of_numbers_ranges_and_unknown_cells(opened):
    work, path = opened("wind-convector-villa"), ("components", "convector", "model", "k_w_per_m2_k")
    written = definition(work.variant.plant.scenario).parts["convector"].settings["model"].k_w_per_m2_k
    with speaking("de"):
        grid = rows_of(work, "convector")["model.k_w_per_m2_k"].grid
    assert sent(grid, code="de") == [list(map(list, row)) for row in written]
    work.set(path, changed := sent(grid, "7,5–9\t\t6", at=(1, 0), code="de"))
    assert (work.held, changed[1][:3]) == ({}, [[7.5, 9], [], [6]])


@pytest.mark.parametrize("code", ["sv", "de"])
@pytest.mark.parametrize("kind", types())
def test_no_label_and_no_help_stays_english(kind, code):
    def texts(code):
        with speaking(code):
            rows = Form({}, {}, Memory()).rows(settings_model(component_class(kind)), ("components", "part"), None)
            return {t(text) for row in every(rows) for text in (row.label, row.help) if " " in text}

    assert texts("en") & texts(code) == set()


@pytest.mark.parametrize(
    ("text", "swedish"),
    [
        ("Remember the milk", "kan inte användas: load.csv innehåller ingen tabell. Den behöver en rad"),
        (
            "day,heat (kWh)\n2023-01-01,5\n2023-01-02,six" + "".join(f"\n2023-01-{at:02},{at}" for at in range(3, 30)),
            "load.csv, rad 3: heat (kWh) är 'six', vilket inte",
        ),
    ],
)
def test_a_refusal_of_a_file_is_translated(opened, text, swedish):
    work, path = opened("flats-air"), ("components", "flats", "measured", "file")
    work.use_file(path, uploaded(work, "load.csv", text))
    with speaking("sv"):
        assert swedish in plain(work.held[path].message, work.draft, path)


def test_a_message_keeps_the_name_of_a_file():
    assert plain("load_2023.csv has no times.", {"components": {}}) == "load_2023.csv has no times."


def test_a_refused_file_leaves_the_plant_as_it_was_until_it_can_be_read(opened):
    work, path = opened("flats-air"), ("components", "flats", "measured", "file")
    before = work.variant
    assert work.use_file(path, uploaded(work, "notes.txt", "Remember the milk")) is None
    assert (work.variant, work.past) == (before, [])
    days = "".join(f"{day:%Y-%m-%d},1200\n" for day in pd.date_range("2023-01-01", periods=365))
    work.use_file(path, uploaded(work, "load.csv", "day,heat\n" + days))
    assert (work.variant, list(work.held)) == (before, [path])
    work.set((*path[:3], "unit"), "kWh")
    assert (work.held, work.variant.plant.summary["heat_demand_kwh"]) == ({}, pytest.approx(365 * 1200))
    work.undo()
    assert work.variant.tables == before.tables


def test_a_file_takes_the_place_of_a_typical_machine(opened):
    work = opened("flats-air", {"components.heat_pump.machine": "air-on-off-median"})
    lines = [f"w35,{outdoor_c},{heat_kw},{cop}" for outdoor_c, heat_kw, cop in zip(*POINTS.values(), strict=True)]
    work.use_file((*MACHINE, "file"), uploaded(work, "ours.csv", "\n".join(["test,outdoor_c,heat_kw,cop", *lines])))
    assert list(get(work.variant.tables, MACHINE)) == ["file"]
    rows = rows_of(work, "heat_pump")
    assert (rows["machine"].file.text, sent(rows["machine.w35"].grid)) == ("ours.csv", POINTS)


def test_bills_are_a_grid_of_months_or_a_file(opened):
    bills = {"monthly": [50, 45, 40, 28, 15, 9, 8, 8, 14, 27, 38, 47], "year": 2024, "unit": "MWh"}
    parts = {"school": {"type": "billed_load", "bills": bills}, "boiler": {"type": "boiler"}}
    plant = {"connections": ["boiler.heat -> school.heat"]}
    work = opened({"weather": {"climate": "stockholm"}, "components": parts, "plant": plant})
    path, rows = ("components", "school", "bills"), rows_of(work, "school")
    assert (sent(rows["bills.monthly"].grid), "bills.total" in rows) == (bills["monthly"], False)
    lines = [f"2024-{month:02},{amount}" for month, amount in enumerate(bills["monthly"], 1)]
    work.use_file((*path, "file"), uploaded(work, "bills.csv", "\n".join(["month,heat (MWh)", *lines])))
    assert (work.held, list(get(work.variant.tables, path))) == ({}, ["file"])
    work.set(path, {})
    for key, value in bills.items():
        assert f"bills.{key}" in rows_of(work, "school")
        work.set((*path, key), value)
    assert (work.held, get(work.variant.tables, path)) == ({}, bills)
