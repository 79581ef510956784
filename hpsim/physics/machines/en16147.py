"""The hot-water test of EN 16147, in which a heat pump and its cylinder serve a day's tappings."""

from typing import Literal

from hpsim.units import HOURS_PER_DAY

Profile = Literal["3XS", "XXS", "XS", "S", "M", "L", "XL", "XXL", "3XL", "4XL"]

# The heat of a day's tappings (Regulation (EU) 814/2013, annex III).
TAPPED_KWH = {
    "3XS": 0.345,
    "XXS": 2.1,
    "XS": 2.1,
    "S": 2.1,
    "M": 5.845,
    "L": 11.655,
    "XL": 19.07,
    "XXL": 24.53,
    "3XL": 46.76,
    "4XL": 93.52,
}


def share_of_test(cop: float, profile: Profile, steady_w: float) -> float:
    """Return the share of the test's electricity that a steady power makes up.

    >>> round(share_of_test(2.8, "L", 40.0), 2)
    0.23
    """
    return steady_w / 1e3 * HOURS_PER_DAY * cop / TAPPED_KWH[profile]
