import numpy as np
import pandas as pd
import pytest
from pvlib.location import lookup_altitude

import hpsim
from hpsim.weather.places import atlas, finding, fitting
from hpsim.weather.places.towns import town_named
from hpsim.weather.reading import weather_from


def air_c(**table):
    return weather_from(table).hours["air_temperature_c"]


@pytest.mark.parametrize(
    ("spellings", "position"),
    [
        (["Umeå", "Umea", " UMEÅ ", "Umea\u030a", "Umeå, Sverige"], (63.83, 20.26)),
        (["München", "Munich", "Muenchen", "Munchen"], (48.14, 11.58)),
        (["Göteborg", "Gothenburg", "Goteborg"], (57.71, 11.97)),
        (["St. Moritz", "Sankt Moritz"], (46.50, 9.84)),
        (["Brest (FR)", "Brest, France"], (48.39, -4.49)),
        (["Frankfurt (Oder)"], (52.35, 14.55)),
    ],
)
def test_a_town_is_found_by_its_usual_spellings(spellings, position):
    for name in spellings:
        assert town_named(name)[0][2:4] == pytest.approx(position, abs=0.03)


def test_each_choice_for_a_name_that_fits_several_towns_gives_a_year():
    with pytest.raises(hpsim.InputError, match="fits several towns") as refusal:
        hpsim.read_weather("Brest")
    choices = str(refusal.value).split('"')[1::2]
    assert choices == ["Brest (BY)", "Brest (FR)"]
    assert [hpsim.read_weather(each).place.utc_offset_h for each in choices] == [3, 1]


def test_a_much_larger_town_wins_and_says_so():
    weather = hpsim.read_weather("Frankfurt")
    assert weather.name == "Frankfurt am Main (DE)"
    assert any("much the largest" in note and "Oder" in note for note in weather.notes)


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ({"place": "Cairo"}, "--fetch 30.06 31.25"),
        ({"place": "Boston"}, "Boston .US. is not covered"),
        ({"place": [45.0, -20.0]}, "--fetch 45 -20"),
        ({"place": "Kirunna"}, "Did you mean Kiruna"),
        ({"place": "TRY16"}, "TRY04 Potsdam"),
        ({"place": [63.8]}, "latitude, longitude"),
        ({"place": [163.8, 20]}, "latitude from -90"),
        ({"place": "Umeå", "climate": "lulea"}, "Remove one"),
        ({"place": "Umeå", "period": 1971}, "is for a weather file"),
        ({"climate": "lulea", "height_m": 100}, "height of a place"),
    ],
)
def test_what_gives_no_year_is_refused_with_a_remedy(table, words):
    with pytest.raises(hpsim.InputError, match=words):
        weather_from(table)


def test_a_position_may_be_given_as_two_numbers():
    assert hpsim.read_weather([47.26, 11.39]).name == hpsim.read_weather("47.26, 11.39").name
    with pytest.raises(hpsim.InputError, match="latitude, longitude"):
        hpsim.read_weather([47.26])


def test_a_position_in_a_town_has_that_towns_year_and_higher_up_it_is_colder():
    town = air_c(place="Innsbruck")
    np.testing.assert_array_equal(air_c(place=[47.26, 11.39]), town)
    assert 4 < town.mean() - air_c(place="Innsbruck", height_m=1590).mean() < 6.5


def test_a_guessed_height_in_the_mountains_and_far_stations_are_warned_of():
    assert "height_m" in weather_from({"place": [46.9, 10.9]}).warnings[0]
    assert "km from Thessaloníki" in hpsim.read_weather("Thessaloniki").warnings[0]
    assert not hpsim.read_weather("Berlin").warnings


def test_lapland_goes_below_minus_30_and_madrids_sun_is_highest_after_one_o_clock():
    assert air_c(place="Kiruna").min() < -30
    sun = hpsim.read_weather("Madrid").hours["global_irradiance_w_per_m2"]
    assert sun.groupby(sun.index.hour).mean().idxmax() == 13


def test_a_german_reference_year_has_its_measured_hours_and_borrows_precipitation():
    weather = hpsim.read_weather("TRY Potsdam")
    assert weather.hours["air_temperature_c"][:3].tolist() == [-2.6, -3.9, -4.6]
    assert 500 < weather.hours["precipitation_mm"].sum() < 650
    assert not weather.synthetic


def test_a_later_process_does_not_search_the_towns_again(monkeypatch):
    first = finding.place_year("Umeå")
    finding._kept.cache_clear()
    monkeypatch.setattr(finding, "town_named", None)
    assert finding.place_year("Umeå").notes == first.notes


def test_the_commands_take_towns_and_positions(cli):
    shown = cli("weather", "Umeå", "--json").json
    assert shown["design_outdoor_c"] < -20 and any("nearest stations" in note for note in shown["notes"])
    both = cli("compare", "flats-air", "--climates", "Kiruna,[40.42,-3.7]", "--workers", 1, "--json").json
    assert both[0]["seasonal_performance_factor"] < both[1]["seasonal_performance_factor"]
    assert "Madrid" in both[1]["weather"]["name"]


def test_a_town_fills_what_a_file_lacks(year, write, saved):
    weather = hpsim.read_weather([*saved(write.open_meteo_json(year)), "Uppsala"])
    assert "wind_speed_m_per_s" in weather.hours and "Uppsala" in " ".join(weather.warnings)


def test_the_terrain_is_that_of_pvlib():
    for position in [(46.87, 10.88), (61.62, 8.29), (40.37, -3.71)]:
        cells_m, km = atlas.terrain_round(*position, atlas.bundled_atlas().terrain_m)
        assert cells_m[km.argmin()] == lookup_altitude(*position)


def test_the_fit_finds_a_known_climate_between_its_stations():
    sites = np.random.default_rng(1).uniform([47, 8, 0], [53, 20, 1500], (130, 3))
    true_c = (40 - 0.6 * sites[:, 0] - 0.006 * sites[:, 2])[:, None] - 9 * np.cos(np.arange(12) * np.pi / 6)
    normals, terrain_m = pd.DataFrame(true_c, pd.MultiIndex.from_arrays(sites.T)), atlas.bundled_atlas().terrain_m
    (maps,) = fitting.fitted_maps("air_c", normals, terrain_m, [np.arange(130) >= 10])
    fitted_c = atlas.Atlas(maps, terrain_m, sites, sites).normals("air_c", sites[:10])
    np.testing.assert_allclose(fitted_c, true_c[:10], atol=0.3)
