"""The ends and the step of a slider."""

import math

Slider = tuple[float, float, float]


def slider_for(value: float, limits: dict[str, float], whole: bool, unit: str) -> Slider | None:
    """Return the ends and the step of a slider: a useful part of what is allowed, round the value.

    >>> slider_for(70, {"ge": 0.1, "le": 1e6}, False, "kW"), slider_for(0.25, {"ge": 0, "le": 1}, False, "")
    ((1, 200, 1), (0.0, 1.0, 0.01))
    """
    least, most = limits.get("ge", limits.get("gt", -math.inf)), limits.get("le", limits.get("lt", math.inf))
    if unit == "°C":
        low, high = value - 20, value + 20
    elif whole and 0 <= value <= 3 and most > 24:
        low, high = 0, 10
    elif value == 0 or most - least <= 6 * abs(value):
        low, high = least, most
    else:
        reach = next(each for each in _round_numbers(2.5 * abs(value)) if each >= 2.5 * abs(value))
        low, high = (0, reach) if value > 0 else (-reach, 0)
    low, high = max(low, least), min(high, most)
    if not 0 < high - low < math.inf or (value == 0 and high - low > 400):
        return None
    step = 1 if whole and high - low < 1000 else 10 ** math.floor(math.log10((high - low) / 50))
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    first += first * step <= limits.get("gt", -math.inf)
    last -= last * step >= limits.get("lt", math.inf)
    return min(round(first * step, 12), value), max(round(last * step, 12), value), step


def _round_numbers(near: float) -> list[float]:
    return [each * 10 ** math.floor(math.log10(near)) for each in (1, 2, 3, 5, 10, 20)]
