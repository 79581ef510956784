import pandas as pd
import pytest

import hpsim


def write_epw(path, change=lambda time, cells: None):
    lines = [
        "LOCATION,Testby,-,SWE,test,0,59.0,18.0,1.0,10",
        *["COMMENTS 1,-"] * 6,
        "DATA PERIODS,1,1,Data,Sunday,1/1,12/31",
    ]
    for time in pd.date_range("2001-01-01", periods=8760, freq="h"):
        cells = [1990 + time.month, time.month, time.day, time.hour + 1, 0, "?", time.hour, -1, 80, 1e5, *[0] * 25]
        cells[12], cells[21], cells[33] = 300, 3, 0.1
        change(time, cells)
        lines.append(",".join(map(str, cells)))
    path.write_text("\n".join(lines))
    return path


def test_hours_are_stamped_with_their_start(tmp_path):
    hours = hpsim.read_weather(write_epw(tmp_path / "a.epw")).hours
    assert len(hours) == 8760
    assert (hours["air_temperature_c"] == hours.index.hour).all()


def test_a_short_gap_is_filled_and_a_long_one_refused(tmp_path):
    def missing(last_hour):
        return lambda time, cells: time.day_of_year == 40 and 2 <= time.hour <= last_hour and cells.__setitem__(6, 99.9)

    weather = hpsim.read_weather(write_epw(tmp_path / "a.epw", missing(4)))
    assert (weather.hours["air_temperature_c"] == weather.hours.index.hour).all()
    assert any("3" in note and "air temperature" in note for note in weather.notes)
    with pytest.raises(hpsim.InputError, match="air temperature"):
        hpsim.read_weather(write_epw(tmp_path / "b.epw", missing(20)))


@pytest.mark.parametrize(
    ("place", "mean_c", "sun"), [("Stockholm", 6.52, 988), ("Gothenburg", 7.55, 1040), ("Lulea", 3.36, 944)]
)
def test_real_files_are_read_to_their_known_figures(real_data, place, mean_c, sun):
    hours = hpsim.read_weather(next(real_data.glob(f"weather/*{place}*.epw"))).hours
    assert hours["air_temperature_c"].mean() == pytest.approx(mean_c, abs=0.005)
    assert hours["global_irradiance_w_per_m2"].sum() / 1e3 == pytest.approx(sun, abs=0.5)
