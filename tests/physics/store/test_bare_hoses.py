import numpy as np
import pytest

from hpsim.physics.store.bare_hoses import NODES, BareHoses, bare_heat_w
from hpsim.physics.store.shedding_hose import ice_free_heat_w

STANDARD = 37e3, 2625.0, 0.036, 0.2  # capacity rate, length, diameter, and resistance of the wall


def with_table(hoses):
    kept = BareHoses()
    for _ in range(NODES):
        bare_heat_w(kept, *hoses, 2.0, 1.0)
    assert kept.heat_w_per_k.all()
    return kept


@pytest.mark.parametrize("seed", range(12))
def test_the_table_agrees_with_the_equations_to_nine_digits(seed):
    random = np.random.default_rng(seed)
    hoses = np.exp(random.uniform(np.log([300, 10, 0.012, 0.01]), np.log([1e6, 1e5, 0.1, 2.0])))
    kept = with_table(hoses)
    within_k = np.exp(random.uniform(np.log(0.06), np.log(60), 200)) * random.choice([-1, 1], 200)
    for difference_k in [*within_k, 0.0, 1e-6, -0.01, 90.0]:
        exact_w = ice_free_heat_w(*hoses, difference_k, 1.0)
        assert bare_heat_w(kept, *hoses, difference_k, 1.0) == pytest.approx(exact_w, rel=1e-9)


@pytest.mark.parametrize("changed", [0, 1, 3])
def test_another_flow_length_or_wall_does_not_get_the_old_table(changed):
    kept, hoses = with_table(STANDARD), list(STANDARD)
    hoses[changed] *= 1.01
    exact_w = ice_free_heat_w(*hoses, 3.0, 1.0)
    for _ in range(NODES + 2):
        assert bare_heat_w(kept, *hoses, 3.0, 1.0) == pytest.approx(exact_w, rel=1e-9)
