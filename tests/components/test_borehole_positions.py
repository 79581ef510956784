"""Boreholes at any places: typed, from a table, tilted, spread over a plot, and beside neighbours."""

import math

import numpy as np
import pygfunction
import pytest

import hpsim
from hpsim.physics.borehole import irregular, plot
from hpsim.physics.borehole.g_function import g_function
from hpsim.physics.borehole.holes import Bore, nearest_approach
from hpsim.report.component_charts import component_charts
from hpsim.validation.sources._ground_rig import rig

GRANITE_M2_PER_S, YEAR_S = 3.5 / 2.16e6, 8760 * 3600
L_SHAPE = [[0, 0], [60, 0], [60, 15], [15, 15], [15, 45], [0, 45]]


def scenario(kw=5, years=1, **field):
    field = {"type": "borehole_field", "ground_c": 8.0, "resistance_m_k_per_w": 0.1, **field}
    return rig(field, {"constant_kw": kw, "flow_kg_per_s": 5}, years=years)


def run(*given, **field):
    result = hpsim.run(scenario(*given, **field))
    assert result.summary["energy_balance_error"] < 1e-8
    return result


def figures(result):
    return result.summary["components"]["source"]


def theirs(x_m, y_m, length_m=200, tilt_deg=0, azimuth_deg=0):
    angles = math.radians(tilt_deg), math.radians(90 - azimuth_deg)
    return pygfunction.boreholes.Borehole(length_m, 4, 0.0575, x_m, y_m, *angles)


@pytest.mark.parametrize("turn", [1, np.exp(0.6j)])
def test_a_rectangle_given_as_positions_equals_the_rectangle(turn):
    places = [turn * complex(7 * column, 7 * row) + 674_000 + 6_580_000j for column in range(3) for row in range(2)]
    placed = run(positions_m=[[each.real, each.imag] for each in places])
    rectangle = run(rows=2, columns=3, spacing_m=7)
    assert placed.series["source.fluid_c"].to_numpy() == pytest.approx(rectangle.series["source.fluid_c"], abs=1e-6)


@pytest.mark.parametrize(
    "rows",
    [
        [[0, 0], [6, 1], [13, 0], [19, 2], [1, 7], [0, 13], [2, 20]],
        [[0, 0, 120], [6, 1, 260], [13, 0, 200], [1, 7, 80]],
        [[0, 0, 200, 15, 250], [2, 0, 150, 10, 80], [1, 2, 200, 20, 0]],
    ],
    ids=["irregular", "lengths", "tilted"],
)
def test_the_wall_after_25_years_is_that_of_pygfunctions_similarities(rows):
    result = run(8, 25, positions_m=rows, short_time_capacity=False)
    times_s = np.geomspace(1e6, 25 * YEAR_S, 20)
    holes = [theirs(*row) for row in rows]
    value = pygfunction.gfunction.gFunction(holes, GRANITE_M2_PER_S, times_s, method="similarities").gFunc[-1]
    fall_k = 8e3 / sum(each.H for each in holes) * value / (math.tau * 3.5)
    assert 8 - result.series["source.wall_c"].iloc[-1] == pytest.approx(fall_k, rel=0.005)


def test_holes_that_share_a_load_give_what_they_give_one_by_one(monkeypatch):
    rng = np.random.default_rng(1)
    bores = [Bore(7 * (n % 8) + rng.uniform(0, 3), 7 * (n // 8), 4, rng.choice([100, 150])) for n in range(48)]
    spread_m2 = GRANITE_M2_PER_S * YEAR_S * np.array([1, 25])
    grouped = g_function(irregular.Field(tuple(bores), 0.0575), spread_m2, False)
    monkeypatch.setattr(irregular, "MOST_GROUPS", 48)
    assert grouped == pytest.approx(
        g_function(irregular.Field(tuple(bores[::-1]), 0.0575), spread_m2, False), rel=0.003
    )


def test_holes_that_lean_outwards_have_warmer_brine():
    upright, tilted = (run(12, 10, rows=2, columns=2, spacing_m=3, tilt_deg=each) for each in (0, 10))
    assert figures(tilted)["lowest_fluid_c"] > figures(upright)["lowest_fluid_c"] + 2


@pytest.mark.parametrize("years_before", [0, 15])
def test_a_neighbour_cools_the_wall_as_a_finite_line_source(years_before):
    neighbour = {"positions_m": [[15, 0]], "length_m": 150, "heat_kwh": 20_000, "years_before": years_before}
    alone, beside = run(2, 10), run(2, 10, neighbours=[neighbour])
    time_s = (10.0 + years_before) * YEAR_S
    felt = pygfunction.heat_transfer.finite_line_source(time_s, GRANITE_M2_PER_S, theirs(15, 0, 150), theirs(0, 0))
    fall_k = 20e6 / 8760 / 150 * felt / (math.tau * 3.5)
    assert figures(beside)["last_neighbour_cooling_k"] == pytest.approx(fall_k, rel=0.03)
    assert figures(alone)["lowest_fluid_c"] - figures(beside)["lowest_fluid_c"] == pytest.approx(fall_k, rel=0.03)


@pytest.mark.parametrize(
    "text",
    [
        "hole,x,y,length,tilt,azimuth\n1,0,0,,,\n2,10.5,0,150,0,\n3,0,8,180,10,45\n",
        "Hål;Norr (m);Öst (m);Längd (m);Lutning (°);Riktning (°)\nB1;0;0;;;\nB2;0;10,5;150;0;\nB3;8;0;180;10;45\n",
    ],
)
def test_a_table_gives_the_holes_as_they_would_be_typed(tmp_path, text):
    (file := tmp_path / "holes.csv").write_text(text, encoding="utf-8")
    loaded = hpsim.load(scenario(positions_m={"file": str(file)}))
    assert loaded.setting("components.source.positions_m") == ((0, 0), (10.5, 0, 150, 0, 0), (0, 8, 180, 10, 45))
    assert loaded.setting("components.source.total_length_m") == 530


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a,b\n0,0\n9,0\n", "needs columns named x and y"),
        ("x,y,depth\n0,0,200\n9,0,210\n", "may include the casing"),
        ("x,y,tilt\n0,0,5\n9,0,5\n", "needs the columns tilt and azimuth"),
        ("x,y,tilt,azimuth\n0,0,5,90\n9,0,5,\n", "line 3.*Give its direction"),
    ],
)
def test_a_table_that_leaves_something_open_is_refused(tmp_path, text, words):
    (file := tmp_path / "holes.csv").write_text(text)
    with pytest.raises(hpsim.InputError, match=words):
        hpsim.load(scenario(positions_m={"file": str(file)}))


@pytest.mark.parametrize(
    ("field", "words"),
    [
        ({"positions_m": [[0, 0], [9, 0], [9.05, 0]]}, "holes 2 and 3 overlap"),
        ({"positions_m": [[0, 0, 45, 90], [0, 30], [50, 0]]}, "holes 1 and 3 cross 54 m down"),
        (
            {"neighbours": [{"positions_m": [[9, 0], [0, 0]], "heat_kwh": 1}]},
            "1 of the field and hole 2 of neighbour 1",
        ),
        ({"positions_m": [[0, 0], [9]]}, "for hole 2"),
        ({"positions_m": [[0, 0], [9, 0, 80, 0]]}, "hole 2 a tilt of 80°"),
        ({"positions_m": [[0, 0]], "rows": 2}, "rows has no place beside positions_m"),
        ({"holes": 3}, "needs an outline_m"),
        ({"holes": 3, "outline_m": [[0, 0], [9, 9], [9, 0], [0, 20]]}, "crosses itself"),
        ({"holes": 3, "outline_m": L_SHAPE, "setback_m": 12}, "leaves no room"),
        ({"holes": 30, "outline_m": L_SHAPE, "least_spacing_m": 10}, "too many for outline_m"),
    ],
)
def test_an_impossible_layout_is_refused(field, words):
    with pytest.raises(hpsim.InputError, match=words):
        hpsim.load(scenario(**field))


def test_the_nearest_approach_is_that_of_a_search_along_both_holes():
    rng = np.random.default_rng(2)
    bores = tuple(Bore(*rng.uniform(0, 20, 2), 4, *rng.uniform((20, 0, 0), (60, 40, 360))) for _ in range(6))
    points = [theirs(b.x_m, b.y_m, *b[3:]) for b in bores]
    points = [
        np.array([b.x, b.y, b.D])
        + np.linspace(0, b.H, 400)[:, None]
        * (np.sin(b.tilt) * np.cos(b.orientation), np.sin(b.tilt) * np.sin(b.orientation), np.cos(b.tilt))
        for b in points
    ]
    searched_m = [[np.linalg.norm(one[:, None] - other, axis=2).min() for other in points] for one in points]
    assert nearest_approach(bores)[0] == pytest.approx(np.array(searched_m), abs=0.03)


def test_four_holes_go_to_the_corners_of_a_square_and_all_keep_the_setback():
    square = ((0, 0), (30, 0), (30, 30), (0, 30))
    assert np.array(plot.spread(square, 5, 4, ())) == pytest.approx(
        np.array([(5, 5), (5, 25), (25, 5), (25, 25)]), abs=1e-9
    )
    for x_m, y_m in plot.spread(tuple(map(tuple, L_SHAPE)), 3, 14, ()):
        assert 3 <= x_m <= 57 and 3 <= y_m <= 42
        assert math.hypot(max(15 - x_m, 0), max(15 - y_m, 0)) >= 2.99


def test_sizing_fills_a_plot_with_the_fewest_metres():
    plant = scenario(25, 3, outline_m=L_SHAPE, holes=1)
    vary = {"components.source.holes": [3, 5, 7], "components.source.length_m": [100, 150, 250]}
    found = hpsim.size(plant, vary, limits=["source.lowest_fluid_c >= -5"], cost="source.total_length_m", workers=1)
    metres = found.table["components.source.holes"] * found.table["components.source.length_m"]
    assert not found.table["keeps_limits"].all()
    assert math.prod(found.summary["settings"].values()) == metres[found.table["keeps_limits"]].min()


def test_the_report_draws_the_plan_unless_there_is_one_hole():
    (plan,) = (each for each in component_charts(run(positions_m=[[0, 0], [9, 2, 30, 90]])) if "plan" in each.title)
    leaning, holes = plan.draw().data
    assert list(holes.x) == [0, 9]
    assert np.nanmax(leaning.x) == pytest.approx(9 + 100)
    assert not any("plan" in each.title for each in component_charts(run()))
