import base64
import io
import re

import openpyxl
import pytest
from PIL import Image

import hpsim
from hpsim.documents.blocks import Document, Warnings
from hpsim.documents.edition import Edition
from hpsim.documents.language import Language, finding_of
from hpsim.documents.page import page
from hpsim.documents.words import joined, say
from hpsim.report.decision.pages import decision_blocks, decision_pdf
from hpsim.report.decision.sureness import turns
from hpsim.report.edition import edition_of
from hpsim.studies.comparing.comparison import Request, compared
from hpsim.studies.running.runner import RunOptions
from tests.projects.kit_matrix import project

MARKUP = '=1+1 #panic("x") ] $ * _ <a> @b \\ // `c` ' + "Donaudampfschifffahrt" * 6


def contest_of(overrides):
    tables = project(["air"], "Berlin", 400) | {"weather": {"climate": "gothenburg"}}
    return compared(tables, overrides, None, Request(), RunOptions(workers=1))[0]


def pages_in(pdf):
    return len(re.findall(rb"/Type\s*/Page\b", pdf))


@pytest.mark.parametrize("language", ["en", "sv", "de"])
def test_eight_options_with_long_names_and_markup_stay_on_four_pages(language):
    options = {f"options.o{n}": {"kits": ["air"], "name": f"{MARKUP} {n}"} for n in range(7)}
    texts = {f"report.{key}": MARKUP * 2 for key in ("client", "building", "author")}
    more = {"report.language": language, "report.checks": [MARKUP] * 40, "economics.period_years": 60}
    assert pages_in(decision_pdf(contest_of(options | texts | more))) == 4


def test_users_text_is_in_no_formula(tmp_path):
    changes = {"name": MARKUP, "economics.investments": {"=HYPERLINK(1)": {"price": 5}}}
    hpsim.run(hpsim.load("flats-air", changes)).save(tmp_path)
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "report.xlsx") for row in sheet for cell in row]
    formulas = [cell.value for cell in cells if cell.data_type == "f"]
    assert len(formulas) > 100
    assert [each for each in formulas if "HYPERLINK" in each or "panic" in each] == []


def test_today_is_recommended_if_no_option_is_cheaper():
    blocks = decision_blocks(contest_of({"economics.oil.price_per_kwh": 0.2}))
    assert blocks[1].words.startswith("Keep today's heating")
    assert [each.messages for each in blocks if isinstance(each, Warnings)] == [[]]


def test_the_winner_changes_just_at_the_price_that_page_one_gives():
    turn = next(each for each in turns(contest_of({"economics.oil.price_per_kwh": 0.8})) if each.price == "oil")
    prices = (0.8 * (1 + turn.change) * factor for factor in (0.999, 1.001))
    assert [contest_of({"economics.oil.price_per_kwh": price}).order[0] for price in prices] == [0, 1]


def picture(size, kind="PNG", mode="RGB"):
    content = io.BytesIO()
    Image.new(mode, size).save(content, kind)
    return content.getvalue()


SVG = b'<svg xmlns="http://www.w3.org/2000/svg" width="9" height="3"><rect width="9" height="3"/></svg>'


@pytest.mark.parametrize("kind", ["png", "jpeg", "svg+xml"])
def test_a_logo_is_told_by_its_content(tmp_path, kind):
    content = {"png": picture((900, 20)), "jpeg": picture((20, 900), "JPEG"), "svg+xml": SVG}[kind]
    (tmp_path / "logo.png").write_bytes(content)
    contest = contest_of({"report.logo": str(tmp_path / "logo.png")})
    assert pages_in(decision_pdf(contest)) == 4
    cover = Document("", "", [], edition_of(contest.plants[1].scenario))
    assert f'src="data:image/{kind};base64,{base64.b64encode(content).decode()}"' in page(cover)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (lambda: picture((300, 300))[:-150], "is damaged"),
        (lambda: SVG[:-9], "damaged SVG"),
        (lambda: b"%PDF-1.4", "not a picture"),
        (lambda: picture((6000, 6000), mode="1"), "million pixels"),
        (lambda: bytes(6_000_000), "5 MB"),
    ],
)
def test_a_damaged_or_huge_logo_is_refused_before_anything_is_run(tmp_path, content, message):
    (tmp_path / "logo.png").write_bytes(content())
    with pytest.raises(hpsim.InputError, match=rf"report\.logo cannot be used: .*{message}"):
        contest_of({"report.logo": str(tmp_path / "logo.png")})


def test_a_quotation_in_only_one_of_two_like_options_gets_a_warning():
    other = {"options.other.kits": ["air", "cylinder"]}
    quoted = contest_of(other | {"options.other.economics.investments.heat_pump.price": 9000})
    assert ["a quoted price" in each for each in quoted.shared_warnings] == [True]
    assert contest_of(other).shared_warnings == []


def test_a_size_that_the_user_has_fixed_is_not_called_the_cheapest():
    tables = project(["air"], "Berlin", 400) | {"weather": {"climate": "gothenburg"}}
    fixed = {"options.fixed": {"kits": ["air"], "components": {"heat_pump": {"heat_kw": 51}}, "name": "Fixed"}}
    blocks = decision_blocks(compared(tables, fixed, None, Request(size=True), RunOptions(workers=1))[0])
    rows = next(each.rows for each in blocks if str(getattr(each, "title", "")).startswith("Sizes"))
    assert [name for name, sizes in rows if "not varied" in sizes] == ["Fixed"]


@pytest.mark.parametrize(
    "start",
    [
        hpsim.run,
        lambda plant: hpsim.compare([plant], workers=1),
        lambda plant: hpsim.size(plant, workers=1),
        lambda plant: hpsim.sweep(plant, {"economics.interest_rate": [0.03, 0.04]}, workers=1),
        lambda plant: hpsim.uncertainty(plant, {"economics.interest_rate": (0.03, 0.04)}, workers=1),
    ],
)
def test_a_plain_scenarios_bad_logo_is_refused_before_it_is_run(tmp_path, start):
    (tmp_path / "logo.png").write_bytes(b"%PDF-1.4")
    plant = hpsim.load("flats-air", {"report.logo": str(tmp_path / "logo.png")})
    with pytest.raises(hpsim.InputError, match=r"report\.logo cannot be used: .*not a picture"):
        start(plant)


def test_the_client_reads_what_a_warning_has_found_and_the_consultant_its_remedy():
    homes = {"type": "billed_load", "bills": {"total": 400, "unit": "MWh", "year": 2024}}
    blocks = decision_blocks(contest_of({"components.homes": homes}))
    box = " ".join(next(each.messages for each in blocks if isinstance(each, Warnings)))
    in_full = " ".join(blocks[-2].sentences)
    assert "the bills are not corrected" in box
    assert "Fewer than three bills" in box
    assert [(key in box, key in in_full) for key in ("bills_weather", "hot_water_kwh")] == [(False, True)] * 2


def test_a_finding_ends_with_its_first_sentence_in_the_readers_language():
    template = "Two holes come within {least_m:.2f} m of each other. Drilling strays more than that."
    warning = joined([say(template, least_m=0.5), "Move one."])
    assert Language(Edition("de")).text(finding_of(warning)) == "Zwei Bohrungen nähern sich auf 0,50 m."
    assert Language(Edition("de")).text(finding_of("A user's {own} words. Set gain_k.")) == "A user's {own} words."


def test_a_dash_among_the_emissions_is_explained():
    blocks = decision_blocks(contest_of({}))
    energy = next(each for each in blocks if getattr(each, "title", "") == "Energy bought in a year")
    assert [row[-1] is None for row in energy.rows] == [True, False]
    assert "The emission factor is missing for: Electricity" in energy.note
