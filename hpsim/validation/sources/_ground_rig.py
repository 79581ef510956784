"""A ground source on a test rig, which is how each of its checks drives it."""

from typing import Any


def rig(source: dict[str, Any], supply: dict[str, Any], **simulation: Any) -> dict[str, Any]:
    """Return a scenario with hourly rows that starts on 1 January."""
    return {
        "weather": {"climate": "stockholm"},
        "simulation": {"step": "1h", **(simulation if "period" in simulation else {"start": "01-01", **simulation})},
        "plant": {"connections": ["supply.brine -> source.brine -> supply.brine"]},
        "components": {"supply": {"type": "brine_supply", **supply}, "source": source},
    }


def dry_soil(conductivity_w_per_m_k: float, heat_capacity_j_per_m3_k: float) -> dict[str, Any]:
    """Return a soil in which nothing freezes."""
    return {
        "conductivity_w_per_m_k": conductivity_w_per_m_k,
        "frozen_conductivity_w_per_m_k": conductivity_w_per_m_k,
        "heat_capacity_j_per_m3_k": heat_capacity_j_per_m3_k,
        "frozen_heat_capacity_j_per_m3_k": heat_capacity_j_per_m3_k,
        "latent_heat_j_per_m3": 0.0,
    }
