import numpy as np
import pandas as pd
import pytest

import hpsim
from hpsim.weather.extremes import design_outdoor_c, rare_winter
from hpsim.weather.reading import weather_from


def days_c(weather, months=range(1, 13)):
    days = weather.hours["air_temperature_c"].resample("D").mean()
    return days[days.index.month.isin(months)]


@pytest.mark.parametrize("name", ["Umeå", "Madrid", "stockholm"])
def test_a_cold_year_has_the_rare_winters_mean_and_coldest_day_and_the_same_summer(name):
    normal, ten, thirty = (hpsim.read_weather(name, cold_year=each) for each in (None, 10, 30))
    wanted = rare_winter(normal.hours["air_temperature_c"], 30)
    assert days_c(thirty, [12, 1, 2]).mean() == pytest.approx(wanted.mean_c)
    assert days_c(thirty).min() == pytest.approx(wanted.coldest_day_c, abs=0.3)
    assert days_c(thirty).min() < days_c(ten).min() < days_c(normal).min()
    np.testing.assert_allclose(days_c(thirty, [6, 7, 8]), days_c(normal, [6, 7, 8]))
    assert (thirty.hours["dew_point_c"] <= thirty.hours["air_temperature_c"]).all()


def test_a_warmer_year_is_so_in_every_hour_and_its_settings_read_it_again():
    normal, warm = hpsim.read_weather("Berlin"), hpsim.read_weather("Berlin", warmer_k=2)
    change = warm.hours - normal.hours
    np.testing.assert_allclose(change[["air_temperature_c", "dew_point_c"]], 2)
    assert (change["longwave_w_per_m2"] > 0).all()
    assert weather_from(warm.settings).hours.equals(warm.hours)


def test_a_measured_year_is_not_made_colder(year, write, saved):
    with pytest.raises(hpsim.InputError, match="--winters"):
        hpsim.read_weather(saved(write.open_meteo(year)), cold_year=10)


def test_a_long_record_tells_its_own_design_temperature():
    times = pd.date_range("1990-07-01", "2001-06-30 23:00", freq="h")
    air_c = pd.Series(-10 * np.cos(2 * np.pi * times.day_of_year / 365), times)
    for number in range(11):
        air_c.loc[f"{1991 + number}-01-20"] = -30.0 + number
    assert design_outdoor_c(air_c) == -28
