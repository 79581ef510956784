"""A source on a test rig, which holds the brine's flow and inlet temperature."""

import hpsim

HEAT_CAPACITY = 4000.0
FLUID = {"extends": "ethylene-glycol-40", "heat_capacity_j_per_kg_k": HEAT_CAPACITY}


def on_rig(part, inlet_c, flow_kg_per_s, others=None, lines=()):
    result = hpsim.run(
        {
            "weather": {"climate": "stockholm"},
            "simulation": {"step": "1h", "warmup_years": 0},
            "plant": {"connections": ["rig.brine -> part.brine -> rig.brine", *lines]},
            "components": {
                "rig": {"type": "brine_supply", "constant_c": inlet_c, "flow_kg_per_s": flow_kg_per_s, "fluid": FLUID},
                "part": part,
                **(others or {}),
            },
        }
    )
    assert result.summary["energy_balance_error"] < 1e-8
    return result


def warnings_of(result):
    return " ".join(result.summary["warnings"])
