import pytest

from tests.simulation import random_networks
from tests.simulation.random_plants import faults


@pytest.mark.parametrize("seed", [*range(40), 441, 3134, 3698, 4836])
def test_a_random_plant_keeps_the_ledger_and_the_limits_of_physics(seed):
    assert list(faults(seed)) == []


@pytest.mark.parametrize("seed", [*range(16), 81, 139, 341, 360, 418, 445, 743, 1292, 1454, 2544, 4112])
def test_a_random_network_keeps_the_ledger_and_does_not_depend_on_how_it_is_written(seed):
    assert list(random_networks.faults(seed)) == []
