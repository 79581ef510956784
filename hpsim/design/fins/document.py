"""What ``hpsim design fins`` shows."""

from typing import Any

import numpy as np

from hpsim.design.fins.answer import heat_kw, most_cooling_k
from hpsim.design.fins.case import Fins
from hpsim.documents.blocks import Chart, Document, Text, Warnings, figures_table, shown
from hpsim.documents.settings import case_table
from hpsim.documents.words import say
from hpsim.physics.lake.cold_water import fin_cooling_share

LABELS = {
    "fin_c": say("Temperature of the fins"),
    "fin_difference_k": say("Water less fins"),
    "water_cooling_k": say("Cooling of the water"),
    "fin_gap_mm": say("Gap between the fins"),
    "fin_surface_m2": say("Surface of the fins"),
    "speed_m_per_s": say("Speed of the water"),
    "water_flow_l_per_s": say("Water flow"),
    "flow_direction": say("Flow direction"),
    "most_heat_kw": say("Most heat that it can take"),
}


def fins_document(case: Fins, result: dict[str, Any]) -> Document:
    """Return the exchanger's figures and its heat by the fins' temperature."""
    return Document(
        say("Finned exchanger"),
        say(
            "{heat_kw:g} kW from water at {water_c:g} °C, through {flow_area_m2:g} m² of a tube "
            "{tube_length_m:g} m high",
            heat_kw=case.heat_kw,
            water_c=case.water_c,
            flow_area_m2=case.flow_area_m2,
            tube_length_m=case.tube_length_m,
        ),
        [
            Text(
                say(
                    "The duty needs {surface} m² of fins at {fin_c} °C, {gap} mm apart. "
                    "The most that the exchanger can take is {most} kW.",
                    surface=shown(result["fin_surface_m2"]),
                    fin_c=shown(result["fin_c"]),
                    gap=shown(result["fin_gap_mm"]),
                    most=shown(result["most_heat_kw"]),
                )
            ),
            Warnings(result["warnings"]),
            figures_table(
                say("Fins and flow"),
                {key: value for key, value in result.items() if key != "warnings"},
                say(
                    "The fins stand at the top of the tube if the flow is down, and at its foot if it is up. The brine "
                    "must be colder than the fins."
                ),
                LABELS,
            ),
            Chart(
                say("Heat by the fins' temperature"),
                lambda: _heat_chart(case),
                say("Each point has its own best fin gap."),
            ),
            case_table(case),
        ],
    )


def _heat_chart(case: Fins) -> Any:
    from hpsim.documents import charts

    cooling_k = np.linspace(0.0, most_cooling_k(case), 40)
    heat = [heat_kw(case, each) for each in cooling_k.tolist()]
    return charts.lines(
        cooling_k / fin_cooling_share(), {say("Heat"): heat}, say("Water less fins (K)"), say("Heat (kW)")
    )
