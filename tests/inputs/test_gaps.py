import pytest

import hpsim


@pytest.mark.parametrize(
    ("key", "value", "remedy"),
    [
        ("simulation.step", "15min", "no step below an hour"),
        ("components.house.zones", 2, "one building for each zone"),
        ("components.heat_pump.heat_recovery", True, "share a source"),
        ("components.split", {"type": "splitter", "kv": [2, 3]}, "each branch its share"),
        ("components.holes", {"type": "borehole_field", "groundwater_flow_m_per_day": 0.1}, "on the safe side"),
        ("components.old", {"type": "boiler", "condensing": True}, "that of the whole year"),
        ("economics.inflation", 0.02, "Give real rates"),
    ],
)
def test_asking_for_what_hpsim_lacks_tells_what_to_do(key, value, remedy):
    with pytest.raises(hpsim.InputError, match=remedy):
        hpsim.load("house-ice-tank", {key: value})


def test_a_misspelt_key_gets_only_its_correction():
    with pytest.raises(hpsim.InputError, match=r"of building\. Did you mean heat_recovery\?$"):
        hpsim.load("house-ice-tank", {"components.house.heat_recovry": 0.5})
