import numpy as np

from hpsim.studies.rows import Rows


def test_rows_come_back_in_their_order_whatever_their_size():
    random = np.random.default_rng(0)
    lengths = [3, 700_000, 0, 700_000, 2_000_000, 5]  # some do not fit in what is left of a page, and one in none
    given = [{"error": None, "note": random.bytes(length).hex()} for length in lengths]
    given[2] = {"error": "It failed."}
    rows = Rows(len(given))
    for number in (2, 5, 1, 3, 4, 0):
        rows[number] = given[number]
    assert len(rows) == len(given)
    assert list(rows) == given
