import numpy as np
import pytest

from hpsim.physics.building import glazing
from hpsim.physics.building.glazing import Screen, diffuse_shares, sunlit_share
from hpsim.physics.building.network import Hour, network, steady_loss_w_per_k, temperatures
from hpsim.physics.building.thermostat import Thermostat, need

HOUR_S = 3600.0
NONE = Screen(0.0, 0.0)


def net(capacity_j_per_m2_k=165e3, radiant_share=0.0):
    return network(100.0, 90.0, 30.0, capacity_j_per_m2_k, 2.5, 3.45, radiant_share, HOUR_S)


def test_an_hour_is_the_solution_of_the_three_balances():
    h_is, h_w, h_ms, h_ve, store = 3.45 * 450, 30.0, 9.1 * 250, 40.0, 2 * 165e5 / HOUR_S
    h_em = 1 / (1 / 90 - 1 / h_ms)
    links = [[h_ve + 15 + h_is, -h_is, 0], [-h_is, h_is + h_w + h_ms, -h_ms], [0, -h_ms, h_ms + h_em + store]]
    sources = [h_ve * 8 + 15 * -5 + 200 + 0.7 * 3000 - 100, h_w * -5 + 900 * 2 / 4.5 + 900, h_em * 2 + 500 + store * 18]
    air_c, surfaces_c, mass_c = np.linalg.solve(links, sources)
    found = temperatures(net(radiant_share=0.3), Hour(-5, 2, 8, h_ve, 200, 900), 18.0, HOUR_S, 3000, 100, 15)
    assert found == pytest.approx((air_c, surfaces_c, mass_c, 2 * mass_c - 18))


def test_a_house_left_alone_cools_with_its_time_constant():
    house, mass_c = net(), 20.0
    for _ in range(48):
        mass_c = temperatures(house, Hour(0, 0, 0, 0, 0, 0), mass_c, HOUR_S, 0, 0, 0).end_c
    loss_w_per_k = house.outer_w_per_k + 1 / (1 / house.inner_w_per_k + 1 / 30)
    assert mass_c == pytest.approx(20 * np.exp(-48 * HOUR_S * loss_w_per_k / 165e5), rel=1e-3)


@pytest.mark.parametrize("capacity_j_per_m2_k", [0, 1e3, 1e4])
def test_a_very_light_mass_does_not_swing(capacity_j_per_m2_k):
    hour = Hour(0, 0, 0, 40, 0, 0)
    heating_w = need(net(capacity_j_per_m2_k), hour, Thermostat(20, 24, 26, True, True, 0), 0.0, HOUR_S).heating_w
    assert 0 < temperatures(net(capacity_j_per_m2_k), hour, 0.0, HOUR_S, heating_w, 0, 0).end_c < 20


@pytest.mark.parametrize("radiant_share", [0, 0.6])
def test_without_mass_the_need_is_the_steady_loss(radiant_share):
    house = net(0, radiant_share)
    found = need(house, Hour(-10, -10, -10, 40, 0, 0), Thermostat(20, 24, 26, True, True, 0), 5.0, HOUR_S)
    assert found.heating_w == pytest.approx(30 * steady_loss_w_per_k(house, 40))


@pytest.mark.parametrize(
    ("outdoor_c", "most_w_per_k", "room_c", "cools", "airs"),
    [(10, 5000, 24, False, True), (10, 5, 26, True, True), (25, 500, 26, True, True), (30, 5000, 26, True, False)],
)
def test_outdoor_air_cools_first_if_it_is_cooler(outdoor_c, most_w_per_k, room_c, cools, airs):
    hour = Hour(outdoor_c, outdoor_c, outdoor_c, 40, 1000, 3000)
    found = need(net(), hour, Thermostat(20, 24, 26, True, True, most_w_per_k), 27.0, HOUR_S)
    assert temperatures(net(), hour, 27.0, HOUR_S, *found).air_c == pytest.approx(room_c)
    assert (found.cooling_w > 0, found.airing_w_per_k > 0) == (cools, airs)


def test_fins_shade_by_the_tangent_of_the_bearing():
    shares = sunlit_share(NONE, Screen(1 / 3, 0.0), np.radians([20, 20, 20]), np.radians([0, -45, 80]))
    assert shares == pytest.approx([1, 2 / 3, 0])


def test_an_overhang_hides_the_sky_by_the_view_factor_of_two_long_plates(monkeypatch):
    monkeypatch.setattr(glazing, "glass_share", np.ones_like)
    hidden = (1 + 0.5 - np.hypot(1, 0.5)) / 2  # Hottel's crossed strings
    assert diffuse_shares.__wrapped__(Screen(0.5, 0.0), NONE) == pytest.approx((1 - hidden / 0.5, 1), abs=2e-3)


def test_glass_passes_diffuse_light_as_its_mean_over_the_hemisphere():
    angles = np.linspace(0, np.pi / 2, 901)
    mean = np.trapezoid(glazing.glass_share(np.degrees(angles)) * np.sin(2 * angles), angles)
    assert diffuse_shares(NONE, NONE) == pytest.approx((mean, mean), abs=1e-3)
