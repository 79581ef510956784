"""The brine's film and friction follow its temperature."""

import numpy as np
import pytest

import hpsim
from hpsim.catalogue.brine import Brine
from hpsim.components.common.hoses import Stream, keep_temperature
from hpsim.engine.ports import BrinePort
from hpsim.physics.fluids.brines import PROPERTIES, Fluid, brine, take_properties
from hpsim.validation.sources._ground_rig import rig

SOURCES = {
    "borehole_field": {"length_m": 40, "ground_c": 8.0},
    "ground_loop": {"hose_length_m": 40},
    "pipe": {"length_m": 40},
    "ice_tank": {"volume_m3": 50, "exchanger": {"extends": "pe-coils", "count": 1, "length_m": 20}},
    "ice_store": {"hoses": 1, "hose_length_m": 10},
    "wind_convector": {"tubes": {"hose": "pe-40", "count": 1, "length_m": 40, "gap_mm": 100}},
}


def run(kind, supply, **settings):
    source = {"type": kind, **SOURCES[kind], **settings}
    return hpsim.run(rig(source, supply, period="2021-01-01..2021-01-10"))


@pytest.mark.parametrize("name", ["ethanol-28", "propylene-glycol-33", "calcium-chloride-27", "water"])
def test_the_table_gives_the_properties_of_each_temperature(name):
    entry, local = Brine.model_validate(name), Fluid(0, 0, 0, 0, 0)
    fluid = entry.properties()
    for temperature_c in np.linspace(fluid.freezing_point_c, fluid.warmest_c, 23):
        take_properties(local, fluid, temperature_c)
        exact = brine(entry.solute, entry.mass_fraction, temperature_c)
        for key in PROPERTIES:
            assert getattr(local, key) == pytest.approx(getattr(exact, key), rel=0.003)


def test_a_stated_property_holds_at_every_temperature():
    local = Fluid(0, 0, 0, 0, 0)
    take_properties(local, Brine.model_validate({"extends": "ethanol-28", "viscosity_pa_s": 0.005}).properties(), 30)
    assert local.viscosity_pa_s == 0.005
    assert local.conductivity_w_per_m_k == pytest.approx(brine("ethanol", 0.28, 30).conductivity_w_per_m_k, rel=1e-3)


@pytest.mark.parametrize("inlet_c", [-10, 15, 35])
@pytest.mark.parametrize("kind", SOURCES)
def test_a_brine_that_follows_agrees_with_one_fixed_at_its_temperature(kind, inlet_c):
    fixed = {"extends": "ethanol-28", "temperature_c": inlet_c}
    ours, theirs = (
        run(kind, {"constant_c": inlet_c, "flow_kg_per_s": 1.5, "fluid": fluid}).series
        for fluid in ("ethanol-28", fixed)
    )
    for name in ("supply.heat_w", "supply.friction_w"):
        assert ours[name].mean() == pytest.approx(theirs[name].mean(), rel=0.01)


def test_warm_brine_is_turbulent_unless_its_temperature_is_stated():
    follows, fixed = (
        run("borehole_field", {"constant_kw": -2, "flow_kg_per_s": 0.3, "fluid": fluid}, ground_c=15).summary
        for fluid in ("ethanol-28", {"extends": "ethanol-28", "temperature_c": -4})
    )
    assert "laminar" in " ".join(fixed["warnings"])
    assert "laminar" not in " ".join(follows["warnings"])
    assert follows["components"]["source"]["max_injected_w_per_m"] == pytest.approx(2000 / 40)


@pytest.mark.parametrize("flow_kg_per_s", [0.17, 0.2, 0.23])
def test_the_flow_does_not_flip_at_the_change_to_turbulence(flow_kg_per_s):
    supply = {"constant_kw": -1.6, "flow_kg_per_s": flow_kg_per_s, "fluid": "ethanol-28"}
    fluid_c = run("borehole_field", supply).series["source.fluid_c"]
    assert fluid_c.diff().iloc[48:].abs().max() < 0.05


def test_brine_beyond_its_data_is_noted():
    notes = run("pipe", {"constant_c": 60, "flow_kg_per_s": 0.5, "fluid": "ethanol-28"}).summary["notes"]
    assert "data end at 40 °C" in " ".join(notes)


def test_a_moment_of_running_does_not_change_the_properties():
    stream = Stream(mean_c=10.0, known_share=1.0)
    port = BrinePort(inlet_c=-5.0, outlet_c=-2.0, flow_kg_per_s=1.0, share=1e-9)
    port.fluid = Brine.model_validate("ethanol-28").properties()
    keep_temperature(stream, port)
    assert stream.mean_c == pytest.approx(10)
