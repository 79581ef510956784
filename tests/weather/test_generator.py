import numpy as np
import pytest

import hpsim
from hpsim.inputs.bundled import bundled
from hpsim.weather.climate import monthly_figures
from hpsim.weather.generator import generate
from hpsim.weather.reading import read_climate


@pytest.mark.parametrize("name", bundled("weather"))
def test_a_generated_year_has_its_climates_figures(name):
    weather, given = hpsim.read_weather(name), read_climate(bundled("weather")[name]).months
    found, hours = monthly_figures(weather.hours), weather.hours
    for key in (
        "air_temperature_c",
        "dew_point_depression_k",
        "wind_speed_m_per_s",
        "sunshine_kwh_per_m2",
        "longwave_w_per_m2",
        "precipitation_mm",
    ):
        assert getattr(found, key) == pytest.approx(getattr(given, key), abs=0.011)
    assert found.day_to_day_k == pytest.approx(given.day_to_day_k, rel=0.1)
    assert (hours["dew_point_c"] <= hours["air_temperature_c"]).all()
    assert (hours["diffuse_irradiance_w_per_m2"] <= hours["global_irradiance_w_per_m2"] + 1e-9).all()
    assert hours["global_irradiance_w_per_m2"].max() < 1100
    assert hours["global_irradiance_w_per_m2"].groupby(hours.index.hour).mean().idxmax() in (11, 12)
    assert "synthetic" in weather.title


def test_a_seed_always_gives_the_same_year_and_another_seed_another():
    climate = read_climate(bundled("weather")["stockholm"])
    first, again, other = (generate(climate.model_copy(update={"seed": seed}), "").hours for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize(
    ("name", "file"), [("stockholm", "Stockholm"), ("gothenburg", "Gothenburg"), ("lulea", "Lulea")]
)
def test_cold_spells_are_as_deep_and_long_as_real_ones(real_data, name, file):
    years = hpsim.read_weather(name), hpsim.read_weather(next(real_data.glob(f"weather/*{file}*.epw")))
    made, real = (each.hours["air_temperature_c"].resample("D").mean() for each in years)
    for days in (1, 7):
        assert made.rolling(days).mean().min() == pytest.approx(real.rolling(days).mean().min(), abs=1.5)
    assert np.std(made.diff()) == pytest.approx(np.std(real.diff()), rel=0.2)
