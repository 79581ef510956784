"""Series that are measured in a building: its temperatures, its internal gains and its cooling."""

from hpsim.documents.words import say
from hpsim.series.detecting import COOLING
from hpsim.series.kinds import EnergySeries, TemperatureSeries


class AirSeries(TemperatureSeries):
    """An air temperature in a table."""

    use = "level"
    limits = (-75.0, 90.0)


class SupplySeries(TemperatureSeries):
    """The supply temperature of a heating system, in a table."""

    label = say("supply temperature")
    heading = r"supply|flow temp|framledning|vorlauf"
    limits = (0.0, 150.0)


class GainSeries(EnergySeries):
    """Heat from people, appliances or heaters in a table. Negative readings are used as they are."""

    use = "signed"


class CoolingSeries(EnergySeries):
    """Cooling in a table. It may be the negative part of a column of heat."""

    label = say("cooling")
    use = "cooling"
    meant = (COOLING, "")
