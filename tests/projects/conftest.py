import pytest

PROJECT = """
name = "Oil boiler"
weather.climate = "gothenburg"
plant.connections = ["boiler.heat -> homes.heat"]

[components]
homes = { type = "house_load", dwellings = 10, heating_kwh = 8000, hot_water_kwh = 2000 }
boiler = { type = "boiler", fuel = "oil", efficiency = 0.8 }

[economics]
oil.price_per_kwh = 1.4
electricity.price_per_kwh = 1.3

[options]
air.kits = ["air"]
sun.kits = ["air", "cylinder", "photovoltaics"]
"""


@pytest.fixture
def project(tmp_path):
    """Return a function that writes a project, with further lines in a file that extends it."""
    (tmp_path / "base.toml").write_text(PROJECT, encoding="utf-8")

    def write(lines=""):
        path = tmp_path / "project.toml"
        path.write_text(f'extends = "base.toml"\n{lines}', encoding="utf-8")
        return path

    return write
