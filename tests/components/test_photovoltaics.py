import numpy as np
import pandas as pd
import pvlib
import pytest

import hpsim
from hpsim.simulation.result import record_of


def run(climate="stockholm", **settings):
    panels = {"type": "photovoltaics", "peak_kw": 10} | settings
    simulation = {"step": "1h", "start": "01-01"}
    return hpsim.run({"weather": {"climate": climate}, "simulation": simulation, "components": {"roof": panels}})


def figures(**settings):
    return run(**settings).summary["components"]["roof"]


def pvwatts_w(result, tilt_deg, azimuth_deg):
    timeline, place = record_of(result).timeline, result.scenario.weather.place
    middles = (timeline.times + pd.Timedelta(hours=0.5 - place.utc_offset_h)).tz_localize("UTC")
    names = {
        "ghi": "global_irradiance_w_per_m2",
        "dhi": "diffuse_irradiance_w_per_m2",
        "temp_air": "air_temperature_c",
        "wind_speed": "wind_speed_m_per_s",
    }
    weather = pd.DataFrame({theirs: timeline.arrays[ours] for theirs, ours in names.items()}, middles)
    location = pvlib.location.Location(place.latitude_deg, place.longitude_deg)
    zenith = location.get_solarposition(middles)["zenith"]
    weather["dni"] = pvlib.irradiance.dni(weather["ghi"], weather["dhi"], zenith).fillna(0)
    system = pvlib.pvsystem.PVSystem(
        surface_tilt=tilt_deg,
        surface_azimuth=azimuth_deg,
        albedo=0.2,
        module_parameters={"pdc0": 10e3, "gamma_pdc": -0.0037},
        inverter_parameters={"pdc0": 10e3 / 0.96},
        module_type="glass_polymer",
        racking_model="open_rack",
    )
    chain = pvlib.modelchain.ModelChain.with_pvwatts(system, location)
    return chain.run_model(weather).results.ac.fillna(0).to_numpy()


@pytest.mark.parametrize(
    ("climate", "tilt_deg", "azimuth_deg"), [("stockholm", 30, 180), ("stockholm", 20, 90), ("gothenburg", 90, 225)]
)
def test_the_yield_is_that_of_pvlibs_own_chain(climate, tilt_deg, azimuth_deg):
    result = run(climate, tilt_deg=tilt_deg, azimuth_deg=azimuth_deg)
    ours_w, theirs_w = result.series["roof.power_w"].to_numpy(), pvwatts_w(result, tilt_deg, azimuth_deg)
    assert ours_w.sum() == pytest.approx(theirs_w.sum(), rel=0.01)
    assert np.abs(ours_w - theirs_w).sum() < 0.01 * theirs_w.sum()


def test_roofs_add_up_and_share_the_inverter():
    roofs = [{"share": 0.5, "azimuth_deg": 90}, {"share": 0.5, "azimuth_deg": 270}]
    apart_kwh = sum(figures(peak_kw=5, azimuth_deg=each["azimuth_deg"])["yield_kwh"] for each in roofs)
    assert figures(roofs=roofs)["yield_kwh"] == pytest.approx(apart_kwh, rel=0.005)
    assert figures(roofs=roofs, inverter_kw=4)["peak_output_kw"] == pytest.approx(4)
    with pytest.raises(hpsim.InputError, match=r"shares that add up to 0\.5"):
        run(roofs=roofs[:1])


def test_snow_takes_the_winter_and_lies_longer_on_flat_panels():
    bare, snowy = run(), run(snow=True)
    bare_w, snowy_w = (each.series["roof.power_w"] for each in (bare, snowy))
    assert snowy_w["2001-01"].sum() < 0.8 * bare_w["2001-01"].sum()
    assert snowy_w["2001-07"].sum() == bare_w["2001-07"].sum()
    assert any("free of snow" in note for note in bare.summary["notes"])
    steep, flat = (figures(snow=True, tilt_deg=tilt) for tilt in (60, 0))
    assert steep["snow_loss_kwh"] / steep["yield_kwh"] < flat["snow_loss_kwh"] / flat["yield_kwh"] < 0.1


def test_old_panels_give_less():
    assert figures(age_years=20)["yield_kwh"] / figures()["yield_kwh"] == pytest.approx(0.995**20, rel=0.005)
