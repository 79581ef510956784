from pathlib import Path

import numpy as np
import pvlib
import pytest

import hpsim
from hpsim.weather.model import COLUMNS

SHORT = dict(zip(["t", "dew", "wind", "sun", "diffuse", "sky", "mm"], COLUMNS, strict=True))
PVLIB_DATA = Path(pvlib.__file__).parent / "data"


@pytest.mark.parametrize(
    ("kind", "carried"),
    [
        ("epw", "t dew wind sun diffuse sky mm"),
        ("modelica", "t dew wind sun diffuse sky mm"),
        ("pvgis_epw", "t dew wind sun diffuse sky"),
        ("pvgis_csv", "t dew wind sun diffuse sky"),
        ("pvgis_json", "t dew wind sun diffuse sky"),
        ("tmy2", "t dew wind sun diffuse"),
        ("tmy3", "t dew wind sun diffuse mm"),
        ("finnish", "t dew wind sun diffuse"),
        ("german", "t dew wind sun diffuse sky"),
        ("open_meteo", "t dew wind sun diffuse mm"),
        ("open_meteo_json", "t"),
        ("smhi", "t dew wind sun sky mm"),
        ("swedish_table", "t dew wind sun mm"),
    ],
)
def test_a_year_reads_back_hour_for_hour(year, write, saved, kind, carried):
    weather = hpsim.read_weather(saved(getattr(write, kind)(year)))
    assert (weather.hours.index[0].strftime("%j %H"), len(weather.hours)) == ("001 00", 8760)
    for name in carried.split():
        np.testing.assert_allclose(weather.hours[SHORT[name]], year[name], atol=1e-5, err_msg=name)
    assert not weather.hours.isna().any(axis=None)
    assert not [note for note in weather.notes if "missing" in note]
    assert weather.place.latitude_deg == pytest.approx(53.7 if kind == "german" else 59.6, abs=3)


def test_an_epw_file_survives_a_swedish_spreadsheet(year, write, saved, tmp_path):
    text = write.epw(year[:72])
    resaved = "Väder\n\n" + text.replace(",", ";").replace(".", ",").replace("-", "−").replace("\n", ";;\r\n\r\n")
    (tmp_path / "resaved.csv").write_text(resaved.lower(), encoding="utf-16")
    assert hpsim.read_weather(tmp_path / "resaved.csv").hours.equals(hpsim.read_weather(saved(text)).hours)


def test_a_workbook_is_read_from_its_fullest_sheet(year, tmp_path):
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["Logged in", 2001])
    sheet = book.create_sheet("Data")
    for row in (["Weather"], [], [None, "Time", "Air temperature"], [None, None, "°F"]):
        sheet.append(row)
    for time, air_c in year.t[:48].items():
        sheet.append([None, time, air_c * 1.8 + 32.001])
    book.save(tmp_path / "log.xlsx")
    np.testing.assert_allclose(
        hpsim.read_weather(tmp_path / "log.xlsx").hours["air_temperature_c"], year.t[:48], atol=1e-3
    )


def test_tmy2_and_tmy3_agree_with_pvlib(tmp_path):
    (tmp_path / "a.tm2").write_text("".join((PVLIB_DATA / "12839.tm2").read_text().splitlines(keepends=True)[:500]))
    rows, about = pvlib.iotools.read_tmy2(tmp_path / "a.tm2")
    weather = hpsim.read_weather(tmp_path / "a.tm2")
    np.testing.assert_allclose(
        weather.hours.iloc[:, :4], rows[["DryBulb", "DewPoint", "Wspd", "GHI"]] * [0.1, 0.1, 0.1, 1]
    )
    assert (weather.place.latitude_deg, weather.place.longitude_deg) == (about["latitude"], about["longitude"])
    rows, about = pvlib.iotools.read_tmy3(PVLIB_DATA / "703165TY.csv")
    weather = hpsim.read_weather(PVLIB_DATA / "703165TY.csv")
    np.testing.assert_allclose(weather.hours.iloc[:, :4], rows[["temp_air", "temp_dew", "wind_speed", "ghi"]])
    assert (weather.typical, weather.place.utc_offset_h) == (True, about["TZ"])


@pytest.mark.parametrize(
    ("pattern", "figures"),
    [
        ("weather/*Stockholm*", {"mean_air_temperature_c": 6.52, "sunshine_kwh_per_m2": 988}),
        ("weather/*Gothenburg*", {"mean_air_temperature_c": 7.55, "sunshine_kwh_per_m2": 1040}),
        ("weather/*Lulea*", {"mean_air_temperature_c": 3.36, "sunshine_kwh_per_m2": 944}),
        ("weather/Vantaa*", {"mean_air_temperature_c": 5.85, "sunshine_kwh_per_m2": 975, "latitude_deg": 60.33}),
        ("smhi/bromma*", {"mean_air_temperature_c": 6.67, "precipitation_mm": 412}),
        ("smhi/karlskrona*", {"mean_air_temperature_c": 6.55, "mean_wind_speed_m_per_s": None}),
        ("formats/TRY2015*", {"mean_air_temperature_c": 10.45, "latitude_deg": 50.79, "longitude_deg": 6.05}),
        ("formats/15000*", {"mean_air_temperature_c": 5.60, "hours": 216}),
        ("formats/leapday*", {"mean_air_temperature_c": 9.99, "hours": 8784, "precipitation_mm": None}),
        ("formats/tmy_45*", {"mean_air_temperature_c": 13.56}),
        ("formats/open-meteo*", {"mean_air_temperature_c": 8.09, "hours": 8016, "mean_wind_speed_m_per_s": 3.46}),
        ("formats/*.mos", {"mean_air_temperature_c": 9.99}),
        ("lake/*_met_*", {"mean_air_temperature_c": 4.28, "hours": 46235}),
    ],
)
def test_real_files_are_read_to_their_known_figures(cli, real_data, pattern, figures):
    data = cli("weather", *real_data.glob(pattern), "--json", *["--period", "1971"] * ("bromma" in pattern)).json
    for key, figure in figures.items():
        assert data.get(key) == pytest.approx(figure, abs=0.5 if isinstance(figure, int) else 0.005), key
