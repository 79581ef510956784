import pytest

from hpsim.validation.check import in_band, near, of_basis, of_kind
from hpsim.validation.suite import source_names, validate


@pytest.mark.parametrize("source", source_names())
def test_no_published_number_is_missed(source):
    checks = validate(source).checks
    assert checks
    assert [check for check in checks if check.verdict == "miss"] == []
    assert all(check.note for check in checks if check.verdict != "ok")
    assert len({check.item for check in checks}) == len(checks)


def test_a_row_is_blind_only_if_it_is_marked_so():
    row = [near("x", 10, 10)]
    assert [next(of_kind(kind, row)).basis for kind in ("measured", "simulated", "formula", "lookup")] == [
        "fitted",
        "fitted",
        "regression",
        "regression",
    ]
    assert next(of_kind("measured", of_basis("blind", row))).basis == "blind"


def test_a_check_can_miss():
    assert [near("x", 10, value, absolute=0.5, share=0.1).verdict for value in (11, 11.1, float("nan"))] == [
        "ok",
        "miss",
        "miss",
    ]
    assert [in_band("x", 3, value, 2.4, 3.3).verdict for value in (2.3, 2.5, 3.4)] == ["miss", "ok", "miss"]
