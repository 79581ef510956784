"""The ice-shedding hose (chapter 3 and appendix 1)."""

from collections.abc import Iterator

from hpsim.design.exchanger.answer import coil, size_exchanger
from hpsim.design.exchanger.case import Exchanger
from hpsim.validation.check import Check, in_band, near, not_reproducible

# Wide, because the report states neither the brine's inlet nor the heat of one hose clearly.
SHARE = 0.25
FILM = "The printed outer film (eq. 9 and 11) has a slip of dimension, which makes it 2.3 times that of hpsim."


def checks() -> Iterator[Check]:
    """Yield the checks."""
    duty = Exchanger()
    sized = size_exchanger(duty)
    printed_film = sized["with_printed_outer_film"]
    note = "For 46/15 kW and an inlet of −4 °C, both inferred. Eq. 27 to 29 put the ice inside the hose's surface."
    yield near("Appendix 1: hose length in water at 0 °C (m)", 175, sized["hose_length_m"], share=SHARE, note=note)
    yield near("Appendix 1: freeze time (min)", 75, sized["freeze_time_min"], share=SHARE, note=note)
    item, note = "Appendix 1: critical water temperature", "Printed as about 1 °C."
    yield near(f"{item}, printed film (°C)", 1, printed_film["critical_water_c"], share=SHARE, note=note)
    yield not_reproducible(f"{item}, hpsim's film (°C)", 1, sized["critical_water_c"], "model_differs", FILM)
    item, note = "Appendix 1: length without ice", "Section 4.4 advises sizing so, which may be where 175 m comes from."
    yield near(f"{item}, printed film (m)", 175, printed_film["ice_free_length_m"], share=SHARE, note=note)
    yield not_reproducible(f"{item}, hpsim's film (m)", 175, sized["ice_free_length_m"], "model_differs", FILM)
    yield in_band("Appendix 1: Reynolds number", 6500, sized["reynolds_number"], 3000, 10_000, "Printed as that range.")

    example = coil(duty, 200.0)
    for figure, key, printed in (
        ("turns", "turns", 64),
        ("mass (kg)", "empty_mass_kg", 68),
        ("surface (m²)", "surface_m2", 23),
    ):
        yield near(f"Section 3.5: coil of 200 m, {figure}", printed, example[key], 0.5)
    note = "Printed as that range."
    yield in_band("Section 3.6: emptyings in a season", 3000, sized["emptyings_per_year"], 2000, 4000, note)
    yield not_reproducible(
        "Section 3.8: highest pressure gradient (Pa/m)",
        300,
        sized["pressure_drop_pa_per_m"],
        "model_differs",
        "The report expects 40 to 300 Pa/m and shows no calculation. Its standard flow gives more.",
    )
