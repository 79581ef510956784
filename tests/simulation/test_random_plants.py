import pytest

from tests.simulation import random_networks
from tests.simulation.random_plants import faults


def seeds(count, *once_faulty):
    return [*((seed, False) for seed in range(count)), *((seed, True) for seed in once_faulty)]


@pytest.mark.parametrize(("seed", "as_at_first"), seeds(40, 441, 3134, 3698, 4836))
def test_a_random_plant_keeps_the_ledger_and_the_limits_of_physics(seed, as_at_first):
    assert list(faults(seed, as_at_first)) == []


@pytest.mark.parametrize(("seed", "as_at_first"), seeds(16, 81, 139, 341, 360, 418, 445, 743, 1292, 1454, 2544, 4112))
def test_a_random_network_keeps_the_ledger_and_does_not_depend_on_how_it_is_written(seed, as_at_first):
    assert list(random_networks.faults(seed, as_at_first)) == []
