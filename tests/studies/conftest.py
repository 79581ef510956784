import shutil
from pathlib import Path

import pytest

import hpsim
from hpsim import declare


@pytest.fixture(scope="session")
def module():
    """The standard module without its warm-up, which makes it five times quicker."""
    return hpsim.load("r107-standard", {"simulation.warmup_years": 0})


@pytest.fixture
def with_probe(module):
    """Add a component that only calls a function with its number when it is set up, wherever that happens."""

    def add(action, scenario=module):
        class Probe(hpsim.Component):
            number: int = declare.parameter(0, "Which variant this is")

            def setup(self, site):
                action(self.number)

        return hpsim.load(scenario, {"components.probe": {"type": Probe}})

    return add


@pytest.fixture
def own_files(tmp_path):
    """The overrides that make a scenario read its weather and its heat pump from files in the test's folder."""
    shutil.copy(Path(hpsim.__file__).parents[1] / "weather/stockholm.toml", tmp_path / "site.toml")
    table = "brine_c,supply_c,heat_kw,electricity_kw\n-5,35,70,18\n5,35,90,19\n-5,55,64,25\n5,55,82,26\n"
    (tmp_path / "pump.csv").write_text(table)
    return {
        "weather.file": tmp_path / "site.toml",
        "components.heat_pump.heat_kw": None,
        "components.heat_pump.heat_factor": None,
        "components.heat_pump.table.file": tmp_path / "pump.csv",
        "economics.investments.heat_pump.per": None,
    }
