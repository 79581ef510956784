import numpy as np
import pytest

import hpsim
from hpsim import declare
from hpsim.engine.fields import profile
from hpsim.engine.history import is_nil
from hpsim.simulation.result import record_of


def raised_in_place(trace):
    values = trace["never_w"]
    values += 2.0
    return trace.total(values)


class Late(hpsim.Component):
    """Its signals leave zero in the opposite order to that in which they are declared."""

    hours = declare.state("Hours gone")
    last = declare.output("Leaves zero in the second year")
    never_w = declare.output("Stays at zero")
    nor_this_w = declare.output("Stays at zero too")
    once = declare.output("Is not zero in one hour only")
    first = declare.output("Leaves zero early")

    changed = declare.figure("Changes its values in place", raised_in_place)
    untouched = declare.figure("Is not changed by that", lambda trace: trace.total("nor_this_w"))

    def advance(self, dt):
        self.last = float(self.hours >= 9000)
        self.once = -1e-300 if self.hours == 500 else 0.0
        self.first = 3.0 * (self.hours >= 2)
        self.hours += 1


class Layers(hpsim.Component):
    count = declare.parameter(2.0, "Layers")
    layers_c = profile("Temperatures")
    after_c = declare.output("A signal beside the profile")

    def setup(self, site):
        self.layers_c = np.arange(self.count) + 1.0
        self.after_c = -self.count


def alone(component, years=1):
    simulation = {"step": "1h", "years": years}
    return hpsim.run({"weather": {"climate": "stockholm"}, "simulation": simulation, "components": {"it": component}})


@pytest.mark.parametrize("uncompiled", ["0", "1"])
def test_a_signal_is_zero_until_it_leaves_zero(monkeypatch, uncompiled):
    monkeypatch.setenv("HPSIM_UNCOMPILED", uncompiled)
    series, hour = alone({"type": Late}, years=2).series, np.arange(2 * 8760)
    assert (series["it.hours"] == hour + 1).all()
    assert (series["it.last"] == (hour >= 9000)).all()
    assert (series["it.once"] == -1e-300 * (hour == 500)).all()
    assert (series["it.first"] == 3 * (hour >= 2)).all()
    assert (series["it.nor_this_w"] == 0).all()


def test_a_users_rule_may_change_a_signal_that_stayed_at_zero():
    assert alone({"type": Late}).summary["components"]["it"] == {"changed": 2 * 8760, "untouched": 0}


def test_a_series_that_took_no_room_can_be_changed_like_any_other():
    result = hpsim.run(hpsim.load("r107-standard", {"simulation.warmup_years": 0, "simulation.step": "1h"}))
    assert is_nil(record_of(result).traces["heat_pump"]["cooling_w"])
    result.series.loc[result.series.index[5], "heat_pump.cooling_w"] = 7.0
    assert result.series["heat_pump.cooling_w"].sum() == 7.0
    assert result.series["heat_pump.rejected_w"].sum() == 0.0


def test_plants_that_differ_only_in_the_length_of_a_profile_each_get_their_own_signals():
    for count in (2, 4, 2):
        last = alone({"type": Layers, "count": count}).series.iloc[-1]
        assert last.filter(like="layers_c").tolist() == list(range(1, count + 1))
        assert last["it.after_c"] == -count


def test_a_run_leaves_nothing_behind_for_the_next():
    quick = {"simulation.warmup_years": 0}
    first = hpsim.run(hpsim.load("ice-store-today", quick))
    hpsim.run(hpsim.load("ice-store-today", quick | {"components.heat_pump.brine_drop_k": 2.0}))
    again = hpsim.run(hpsim.load("ice-store-today", quick))
    assert again.summary == first.summary
    assert again.series.equals(first.series)
