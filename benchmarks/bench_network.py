"""Houses with their own heat pumps on one brine loop."""

import hpsim
from benchmarks.timing import Figure, in_turns, seconds_of


def measure() -> list[Figure]:
    ten_s, hundred_s = in_turns([seconds_of(hpsim.run, hpsim.load(network(count))) for count in (10, 100)], 7)
    return [
        Figure("Ten houses", "ms", 1e3 * ten_s),
        Figure("100 houses", "ms", 1e3 * hundred_s),
        Figure("100 houses over ten", "times", hundred_s / ten_s, 12),
    ]


def network(count: int) -> dict:
    """Return houses of different sizes, each with a heat pump and a heater, on a borehole field."""
    components, connections = {"field": {"type": "borehole_field", "rows": count // 5, "columns": 5}}, []
    for n in range(count):
        components |= {
            f"house{n}": {"type": "house_load", "heat_loss_w_per_k": 100 + 7 * (n % 10) + n // 10},
            f"pump{n}": {"type": "heat_pump", "machine": "brine-inverter-median", "heat_kw": 5 + n % 3},
            f"heater{n}": {"type": "boiler", "fuel": "electricity"},
        }
        connections += [
            f"pump{n}.brine -> field.brine -> pump{n}.brine",
            f"pump{n}.heat -> heater{n}.heat -> house{n}.heat",
        ]
    return {"weather": {"climate": "stockholm"}, "plant": {"connections": connections}, "components": components}
