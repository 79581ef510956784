import pandas as pd
import pytest

import hpsim
from hpsim.catalogue.entry import entries
from hpsim.catalogue.machine import DataSheet
from hpsim.catalogue.performance_table import PerformanceTable
from hpsim.inputs.bundled import bundled
from tools.typical_machines import as_toml, typical_machines

W35 = {"outdoor_c": [-7, 2, 7, 12], "heat_kw": [8.0, 4.9, 3.2, 3.0], "cop": [3.1, 4.7, 6.3, 8.1]}
W55 = W35 | {"cop": [2.2, 3.5, 4.8, 6.3]}
TWO_POINTS = {"source_c": [7, 7], "supply_c": [35, 55]}
COOLING = {"source_c": [35, 35], "supply_c": [7, 18], "cooling_kw": [8, 9]}
RATED = {"source_c": [7], "supply_c": [35], "heat_kw": [9.0], "cop": [4.8]}
ROWS = [
    "Model;Test;Outdoor (°C);Supply (°C);Heat (W);COP",
    "A;W35;-7;;8000;3,1",
    "A;W35;2;;4900;4,7",
    "A;W35;7;;3200;6,3",
    "A;W35;12;;3000;8,1",
    "A;rated;7;35;9000;4,8",
    "B;rated;7;35;5000;4,5",
]


def loaded(machine, **settings):
    return hpsim.load(
        {
            "weather": {"climate": "stockholm"},
            "plant": {"connections": ["pump.heat -> house.heat"]},
            "components": {
                "pump": {"type": "air_heat_pump", "machine": machine} | settings,
                "house": {"type": "house_load"},
            },
        }
    )


def from_rows(tmp_path, rows, **choice):
    path = tmp_path / "sheet.csv"
    path.write_text("\n".join(rows), encoding="utf-8")
    return {"file": path, **choice}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"cop": [7.9, 8, 9, 10]}, r"w35\.cop is 7.9 at the point with -7 °C outdoors.*34 °C.*Carnot's 7.49"),
        ({"outdoor_c": [-7, 7, 2, 12]}, "the point at 2 °C after that at 7 °C"),
        ({"cop": [8.1, 6.3, 4.7, 3.1]}, "6.3 at 2 °C, far below the 8.1 at -7 °C"),
        ({"cop": [3.1, 4.7, 6.3]}, r"w35\.cop has no value for point 4, at 12 °C"),
        ({"heat_kw": [8, 0, 3, 3]}, "heat_kw is 0 at 2 °C"),
        ({"cop": [0.3, 4.7, 6.3, 8.1]}, "0.3 at the point with -7 °C outdoors"),
        ({"cop": None}, r"w35\.cop is missing"),
    ],
)
def test_a_wrong_point_is_named(change, words):
    with pytest.raises(hpsim.InputError, match=words):
        loaded({"w35": {key: value for key, value in (W35 | change).items() if value}})


@pytest.mark.parametrize(
    ("machine", "settings", "words"),
    [
        ("brine-on-off-median", {"heat_kw": 8}, "takes its heat from brine"),
        ("air-inverter-median", {}, "heat_kw is missing"),
        ("air-inverter-medain", {}, "Did you mean air-inverter-median"),
        ({"standby_w": 5}, {}, "has no points"),
        ({"rated": RATED, "control": "inverter"}, {}, "least_share is missing"),
        ({"w35": W55, "w55": W35}, {}, "w55.cop is above that of w35.*swapped"),
        ({"colder": {"w35": W55, "w45": W35}}, {}, "colder.w45.cop is above that of colder.w35"),
        ({"rated": TWO_POINTS | {"heat_kw": [9, 8], "cop": [3, 4.8]}}, {}, "rated.cop .*swapped"),
        (
            {"w35": W35, "cooling": COOLING | {"eer": [5, 3]}},
            {},
            "swapped",
        ),
        ({"w35": W35, "season": "colder", "colder": {"w55": W55}}, {}, "table of its own"),
        ({"rated": RATED | {"supply_c": [5]}}, {}, "source of 7 °C and a supply of 5 °C"),
    ],
)
def test_a_machine_that_cannot_be_used_is_refused(machine, settings, words):
    with pytest.raises(hpsim.InputError, match=words):
        loaded(machine, **settings)


def test_a_file_gives_the_points_that_could_be_typed(tmp_path):
    sheet = DataSheet.model_validate(from_rows(tmp_path, ROWS, model="a"))
    typed = DataSheet.model_validate({"w35": W35, "rated": RATED})
    assert sheet.heating_points("air") == [pytest.approx(point) for point in typed.heating_points("air")]


def test_a_file_that_lacks_something_names_the_point(tmp_path):
    without_cop = [row.rpartition(";")[0] for row in ROWS]
    with pytest.raises(hpsim.InputError, match=r"line 2: the w35 point at -7 °C has no cop\. Add a column"):
        loaded(from_rows(tmp_path, without_cop, model="A"))
    with pytest.raises(hpsim.InputError, match=r"line 3: the w35 point at 2 °C has no heat_kw\. Fill it in"):
        loaded(from_rows(tmp_path, [row.replace("4900", "") for row in ROWS], model="A"))
    with pytest.raises(hpsim.InputError, match=r"model is missing.*A, B"):
        loaded(from_rows(tmp_path, ROWS))


def test_a_table_with_a_row_for_each_machine_is_read(real_data):
    path = real_data / "measured/c_keymark.csv"
    row = pd.read_csv(path, nrows=1).iloc[0]
    sheet = DataSheet.model_validate({"file": path, "model": row["model"]})
    assert sheet.w55.cop[-1] == row["w55_cop_12"]
    assert sheet.rated.heat_kw[0] == row["en14511_w35_heat_kw"]
    assert (sheet.source, sheet.standby_w) == ("air", row["p_standby_w"])


def test_the_typical_machines_are_what_the_script_makes_of_the_certificates(real_data):
    text = as_toml(typical_machines(real_data / "measured/c_keymark.csv"))
    assert bundled("components")["machines"].read_text(encoding="utf-8") == text


@pytest.mark.parametrize("name", entries("machines"))
def test_a_typical_machine_is_what_its_name_says(name):
    sheet = DataSheet.model_validate(name)
    sheet.check_on(name.partition("-")[0])
    assert sheet.w35.modulates == ("inverter" in name)


def one_row(tmp_path, kind, **choice):
    rows = ["type,en14511_w35_heat_kw,en14511_w35_cop", f"{kind},10,4.6"]
    return DataSheet.model_validate(from_rows(tmp_path, rows, **choice))


@pytest.mark.parametrize(
    ("source", "rated_c", "kinds"),
    [
        ("air", 7, ["Outdoor Air/Water", "Luft-Wasser-Wärmepumpe", "air to water", "Uteluft/vatten", "A/W"]),
        ("brine", 0, ["Sole/Wasser", "Vätska/vatten", "Eau glycolée/eau", "Brine/Water and Water/Water"]),
        ("water", 10, ["Water/Water", "Wasser / Wasser", "Vatten-vatten", "Groundwater to water heat pump"]),
    ],
)
def test_the_type_tells_where_the_rated_points_lie(tmp_path, source, rated_c, kinds):
    for kind in kinds:
        sheet = one_row(tmp_path, kind)
        assert (sheet.source, sheet.rated.source_c) == (source, (rated_c,))


@pytest.mark.parametrize("kind", ["Air/Air", "Exhaust Air/Water", "Abluft/Wasser", "Brine/Air", "Hybrid"])
def test_an_unknown_type_is_refused(tmp_path, kind):
    with pytest.raises(ValueError, match=f"type '{kind}' is not known"):
        one_row(tmp_path, kind)


def test_a_stated_source_settles_an_unclear_type_and_cannot_overrule_a_clear_one(tmp_path):
    assert one_row(tmp_path, "Brine/Water and Water/Water", source="water").rated.source_c == (10,)
    with pytest.raises(ValueError, match="gives the type 'Sole/Wasser'"):
        one_row(tmp_path, "Sole/Wasser", source="air")


def test_a_table_of_points_may_give_the_type(tmp_path):
    rows = ["type,source_c,supply_c,heat_kw,cop", "Water/Water,10,35,10,6"]
    with pytest.raises(hpsim.InputError, match="takes its heat from water"):
        loaded(from_rows(tmp_path, rows))


def test_a_table_of_points_may_have_seasons_and_degradations(tmp_path):
    rows = ["machine,application,season,outdoor_c,heat_kw,cop,cdh", "2,w35,average,-7,5,3,"]
    rows += ["1,w35,average,-7,8,3.1,0.99", "1,w35,,7,3,6.3,0.97", "1,w55,Colder,-22,4,1.2,", "1,w55,colder,-15,6,1.9,"]
    sheet = DataSheet.model_validate(from_rows(tmp_path, rows, model=1))
    assert (sheet.w35.cop, sheet.colder.w55.cop, sheet.w35.degradation) == ((3.1, 6.3), (1.2, 1.9), 0.97)
    stated = DataSheet.model_validate(from_rows(tmp_path, rows, model=1, degradation=0.8))
    assert set(stated.degradations("air").values()) == {0.8}


def test_a_row_gives_its_hot_water_test_and_its_power_with_the_thermostat_off(tmp_path):
    heading = "type,en14511_w35_heat_kw,en14511_w35_cop,p_thermostat_off_w,dhw_profile,dhw_cop,dhw_standby_w"
    sheet = DataSheet.model_validate(from_rows(tmp_path, [heading, "air/water,10,4.6,22,xl,2.8,40"]))
    test = sheet.hot_water
    assert (sheet.thermostat_off_w, test.profile, test.cop, test.standby_w) == (22, "XL", 2.8, 40)
    assert DataSheet.model_validate(from_rows(tmp_path, [heading, "air/water,10,4.6,22,-,0,0"])).hot_water is None


def test_a_grid_whose_rows_and_columns_are_swapped_is_refused():
    grid = {
        "brine_c": [0, 10],
        "supply_c": [35, 55],
        "heat_kw": [[10, 9], [13, 12]],
        "electricity_kw": [[2, 3], [2, 3]],
    }
    with pytest.raises(ValueError, match="swapped"):
        PerformanceTable.model_validate(grid | {"electricity_kw": [[2, 3], [2, 3]]})


def test_a_table_of_certificates_gives_both_seasons(real_data):
    path = real_data / "measured/c_keymark_colder.csv"
    sheet = DataSheet.model_validate({"file": path, "model": 1})
    cops = [cop for each in sheet.applications for cop in each.points.cop]
    assert sorted(cops) == sorted(pd.read_csv(path).query("machine == 1")["cop"])
