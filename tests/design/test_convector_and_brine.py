import math

import pytest


def test_the_area_carries_the_duty_at_the_low_measured_k(cli):
    cylinder = cli("design", "convector", "--wind-m-per-s", 0, "--json").json["types"][1]
    assert (cylinder["model"], cylinder["k_w_per_m2_k"], cylinder["high_w_per_m2_k"]) == ("cylinder", 35, 50)
    assert cylinder["area_m2"] * 35 * 3 / math.log(7 / 4) == pytest.approx(3000)
    assert cylinder["units"] == 3


@pytest.mark.parametrize(
    ("arguments", "basis"),
    [(("--frost", "heavy"), "filled in"), (("--wind-m-per-s", 4), "outside"), (("--frost-mm", 30), "outside")],
)
def test_a_k_that_was_not_measured_is_marked(cli, arguments, basis):
    result = cli("design", "convector", *arguments, "--json").json
    assert result["types"][1]["basis"] == basis
    assert "cylinder" in result["warnings"][0]


def test_a_windier_place_saves_electricity_and_the_sized_one_has_the_design_brine(cli):
    eaves, *_, roof = cli("design", "convector", "--json").json["places"]
    assert roof["brine_c"] > eaves["brine_c"]
    assert roof["electricity_saved_percent"] > 5
    on_roof = cli("design", "convector", "--wind-m-per-s", roof["wind_m_per_s"], "--json").json
    assert on_roof["places"][-1]["brine_c"] == pytest.approx(-7)


def test_a_changed_model_is_sized_beside_the_four(cli):
    finned, *_, own = cli("design", "convector", "--set", "model.area_m2=20", "--json").json["types"]
    assert (own["model"], own["area_m2"], own["units"]) == ("your own", finned["area_m2"], 6)


def test_a_sensor_without_insulation_reads_far_off(cli):
    insulated, bare = (
        cli("design", "convector", "--set", f"sensor.insulation_m={m}", "--json").json["sensor"] for m in (0.02, 0)
    )
    assert 0 < insulated["error_k"] < 0.05 < 0.3 < bare["error_k"]
    assert bare["error_k"] == pytest.approx(bare["surface_c"])


def test_laminar_brine_follows_hagen_and_poiseuille(cli):
    brines = cli("design", "brine", "--heat-kw", 0.3, "--json").json["brines"]
    assert len(brines) == 5
    for brine in brines:
        flow_m3_per_s = 300 / (5 * brine["density_kg_per_m3"] * brine["heat_capacity_j_per_kg_k"])
        drop_pa = 128 * brine["viscosity_pa_s"] * 10 * flow_m3_per_s / (math.pi * 0.015**4)
        assert brine["at_duty"]["pump_w"] == pytest.approx(drop_pa * flow_m3_per_s / 0.6)
        speed = brine["at_transition"]["speed_m_per_s"]
        assert speed * 0.015 * brine["density_kg_per_m3"] / brine["viscosity_pa_s"] == pytest.approx(2300)


def test_a_brine_that_cannot_reach_the_freezing_point_is_left_out_aloud(cli):
    result = cli("design", "brine", "--freezing-c", -48, "--json").json
    assert "ethanol" not in [brine["solute"] for brine in result["brines"]]
    assert any("ethanol is left out" in warning for warning in result["warnings"])


@pytest.mark.parametrize("command", ["convector", "brine"])
def test_the_page_has_its_charts(cli, tmp_path, command):
    assert cli("design", command, "--out", "out").status == 0
    assert "W/(m² K)" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("convector", "--brine-c", -2), "--brine-c must be below -3"),
        (("convector", "--brine-c", -20, "--fluid", "ethanol-28"), "where the brine freezes"),
        (("convector", "--frost", "ligth"), "Did you mean light"),
        (("brine", "--freezing-c", -99), "--freezing-c is below"),
        (("brine", "--brine-c", -40), "--brine-c must be above"),
    ],
)
def test_bad_input_is_refused(cli, arguments, words):
    outcome = cli("design", *arguments)
    assert outcome.status == 2
    assert words in " ".join(outcome.err.split())
