import re
from xml.etree import ElementTree

import pytest

import hpsim
from hpsim.documents.edition import Edition
from hpsim.documents.language import Language
from hpsim.projects.kits import ready_kits
from hpsim.report.diagram import plant_svg
from hpsim.report.symbols import kit_svg, symbol, symbol_svg
from hpsim.scenario.component_types import built_in_names
from hpsim.scenario.model import definition


def parts_in(svg):
    return {each.get("data-part"): each for each in ElementTree.fromstring(svg).findall("g[@data-part]")}


def lines_of(part):
    return [each.text for each in part.iter("text")]


def test_every_type_and_every_kit_has_a_symbol():
    assert [name for name in built_in_names() if symbol(name) == symbol("a type of my own")] == []
    assert len({kit_svg(name) for name in ready_kits()} - {symbol_svg("")}) == len(ready_kits()) - 1  # two drives


def test_a_part_has_its_size_its_temperatures_and_its_energy_in_the_readers_language():
    field = {"rows": 2, "columns": 5, "length_m": 280}
    changes = {"simulation.years": 1} | {f"components.boreholes.{key}": each for key, each in field.items()}
    run = hpsim.run(hpsim.load("flats-boreholes", changes))
    found = run.summary["components"]["boreholes"]
    parts = parts_in(plant_svg(definition(run.scenario), run=run))
    assert lines_of(parts["boreholes"])[1:] == [
        "10 × 280 m",
        f"{found['lowest_fluid_c']:.1f} to {found['highest_fluid_c']:.1f} °C",
        f"{found['heat_kwh'] / 1e3:.0f} MWh/year",
    ]
    assert "inf" not in str([lines_of(part) for part in parts.values()])
    with Language(Edition("sv")).drawing():
        swedish = parts_in(plant_svg(definition(run.scenario), run=run))
    assert lines_of(swedish["flats"])[-1] == "420 MWh/år"


def test_the_plan_has_the_holes_to_scale_with_north_up():
    changes = {"rows": 1, "columns": 1, "positions_m": [[0, 0], [40, 0], [0, 20]]}
    scenario = hpsim.load("flats-boreholes", {f"components.boreholes.{key}": each for key, each in changes.items()})
    holes = re.findall(r"M([\d.]+) ([\d.]+)h\.01", plant_svg(definition(scenario)))
    (x, y), east, north = ((float(x), float(y)) for x, y in holes)
    assert (east[1], north[0], east[0] - x) == (y, x, pytest.approx(2 * (y - north[1])))


@pytest.mark.parametrize("name", ["flats-ice-tank", "convector-and-ice-store", "office-cascade", "villa-cylinder"])
def test_every_part_is_drawn_and_none_covers_another(name):
    plant = definition(hpsim.load(name))
    parts = parts_in(plant_svg(plant, lambda name: f"<{name}>"))
    assert list(parts) == list(plant.parts)
    frames = [[float(part.find("rect").get(key)) for key in ("x", "y", "width", "height")] for part in parts.values()]
    for at, (x, y, width, height) in enumerate(frames):
        for x2, y2, width2, height2 in frames[:at]:
            assert x >= x2 + width2 or x2 >= x + width or y >= y2 + height2 or y2 >= y + height
