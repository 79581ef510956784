import math
from pathlib import Path

import pytest

HEAT_PUMP = """
water_c = 0.5
length_m = 400
[heat_pump]
"""


@pytest.fixture
def design(cli):
    def call(flags="", text=None):
        if text:
            Path("case.toml").write_text(text, encoding="utf-8")
        return cli("design", "collector", *(["case.toml"] if text else []), *flags.split())

    return call


def test_the_quick_answer_is_the_printed_row(design):
    found = design("--length-m 400 --water-c 0.5 --brine-c -5 --json").json
    assert found["heat_w"] == pytest.approx(7842, abs=50)  # table 3.5
    assert found["brine_return_c"] == pytest.approx(-2.329, abs=0.015)
    assert found["max_ice_diameter_m"] == pytest.approx(0.171, abs=0.002)
    assert [row["brine_c"] for row in found["by_brine"]] == list(range(0, -11, -1))
    assert found["warnings"] == []


def test_sizing_by_ice_gives_the_layouts_of_section_5_2(design):
    found = design("--heat-kw 23.8 --water-c 0.5 --ice-limit-m 0.25 --json").json
    lengths_m = {row["hoses"]: row["length_m"] for row in found["alternatives"]}
    assert (lengths_m[3], lengths_m[4]) == pytest.approx((280, 200), rel=0.01)
    assert (found["hoses"], found["max_ice_diameter_m"], found["warnings"]) == (3, pytest.approx(0.25), [])
    hoses = [
        design(f"--heat-kw 23.8 --water-c 0.5 --ice-limit-m 0.25 --size hoses --length-m {each} --json").json["hoses"]
        for each in (195, 205)
    ]
    assert hoses == [5, 4]


def test_the_tighter_of_the_limits_decides(design):
    flags = "--heat-kw 6 --water-c 0.5 --brine-c -6 --json --ballast-kg-per-m"
    light, heavy = design(f"{flags} 1.5").json, design(f"{flags} 5").json
    assert (light["ballast_needed_kg_per_m"], heavy["brine_c"]) == pytest.approx((1.5, -6))
    assert light["length_m"] > heavy["length_m"]
    assert light["warnings"] == heavy["warnings"] == []


def test_the_working_point_lies_on_the_heat_pumps_curve(design):
    found = design("--json", f"{HEAT_PUMP}brine_c = [-10, 0]\nsource_heat_kw = [5.842, 9.842]").json
    assert found["brine_c"] == pytest.approx(-5, abs=0.02)  # table 3.5 has 7.842 kW there


def test_a_manufacturers_table_is_read_at_the_returning_brine(cli):
    Path("site").mkdir()
    Path("site/pump.csv").write_text("brine_c,supply_c,heat_kw,electricity_kw\n-5,45,8,2\n5,45,13,2\n")
    Path("site/case.toml").write_text(f'{HEAT_PUMP}table.file = "pump.csv"\nsupply_c = 45')
    found = cli("design", "collector", "site/case.toml", "--json").json
    assert found["heat_w"] == pytest.approx(8500 + 500 * found["brine_return_c"])


def test_measurements_give_back_the_ice_and_the_water(design):
    found = design("--length-m 400 --brine-c -7 --heat-kw 10.082 --json").json
    assert (found["max_ice_diameter_m"], found["water_c"]) == pytest.approx((0.233, 0.5), rel=0.02)  # table 3.5
    assert "is growing" in " ".join(design("--length-m 400 --brine-c -7 --heat-kw 10 --water-c 0.2").out.split())


def test_ice_at_0_c_grows_by_the_heat_taken(design):
    found = design("--length-m 1 --water-c 0 --heat-kw 0.02 --days 10 --json").json
    expected_m = math.sqrt(0.04**2 + 4 * 20 * 864e3 / (math.pi * 917 * 333e3))
    assert found["max_ice_diameter_m"] == pytest.approx(expected_m, rel=0.002)
    allowed = design(f"--length-m 1 --water-c 0 --ice-limit-m {expected_m} --days 10 --json").json
    assert allowed["heat_w"] == pytest.approx(20, rel=0.005)


@pytest.mark.parametrize("flags", ["--water-c 0.5 --brine-c -2", "--water-c 2 --heat-kw 17"])
def test_a_long_spell_ends_in_the_steady_state(design, flags):
    spell, steady = (design(f"--length-m 400 {flags} {days} --json").json for days in ("--days 365", ""))
    for key in ("heat_w", "brine_c", "max_ice_diameter_m"):
        assert spell[key] == pytest.approx(steady[key], rel=0.01)


def test_a_short_cold_spell_needs_less_hose_than_a_lasting_one(design):
    flags = "--heat-kw 5 --hoses 1 --water-c 0.2 --ice-limit-m 0.2 --json"
    spell, lasting = design(f"{flags} --days 4").json, design(flags).json
    assert spell["max_ice_diameter_m"] == pytest.approx(0.2, rel=1e-3)
    assert spell["length_m"] < 0.5 * lasting["length_m"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--water-c 0.1 --brine-c -5", "Beyond 0.6 m"),
        ("--water-c 0.5 --brine-c -5 --ballast-kg-per-m 1", "exceeds the ballast"),
        ("--water-c 0.5 --heat-kw 8 --ice-limit-m 0.1", "beyond the limit"),
        ("--water-c 0.5 --brine-c -5 --flow-l-per-s 0.05", "laminar"),
        ("--water-c 0.5 --brine-c 5", "loses heat"),
    ],
)
def test_a_doubtful_result_has_a_warning(design, flags, words):
    (warning,) = design(f"--length-m 400 --json {flags}").json["warnings"]
    assert words in warning


@pytest.mark.parametrize(
    ("flags", "text", "words"),
    [
        ("--length-m 400 --water-c 0 --brine-c -5", None, "no steady state. Give --days"),
        ("--length-m 400 --water-c 1 --brine-c -20", None, "--brine-c is below the brine's freezing point"),
        ("--length-m 100 --water-c 1 --heat-kw 20", None, "below its freezing point"),
        ("--length-m 400 --brine-c -5", None, "--water-c is missing"),
        ("--length-m nan --water-c 1 --brine-c -5", None, "--length-m must be"),
        ("--length-m 400 --brine-c -5 --heat-kw 500", None, "does not fit"),
        ("--heat-kw 50 --hoses 1 --water-c 1 --brine-c -5", None, "--hoses is too few"),
        ("--heat-kw 5 --water-c 1 --brine-c 2", None, "Allow colder brine"),
        ("", "lenght_m = 4", "case.toml: lenght_m is not a setting of a collector. Did you mean length_m?"),
        ("", "brine_c = -5\nsections = [{length_m = 5, water_c = 1}, {length_m = 5, water_c = 0}]", "sections[2]"),
        ("", f"{HEAT_PUMP}brine_c = [-2, 0]\nsource_heat_kw = [9, 10]", "Extend the curve"),
        ("", f"{HEAT_PUMP}brine_c = [-2, 0]", "heat_pump.source_heat_kw is missing"),
    ],
)
def test_what_has_no_answer_is_refused_with_the_cause(design, flags, text, words):
    outcome = design(flags, text)
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


@pytest.mark.parametrize(
    ("flags", "table", "chart"),
    [("--ice-limit-m 0.2", "by_brine", "from measured brine"), ("--days 2", "growth", "Growth of the lift")],
)
def test_out_writes_charts_and_tables(design, flags, table, chart):
    text = f'{HEAT_PUMP}table = "example-10-kw"\nsupply_c = 40'
    assert design(f"{flags} --out result", text).status == 0
    assert chart in Path("result/report.html").read_text(encoding="utf-8")
    assert "max_ice_diameter_m" in Path(f"result/{table}.csv").read_text(encoding="utf-8")
