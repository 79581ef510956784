import datetime
import html
import io
import json
import re
import string

import openpyxl
import pytest
from babel import Locale

import hpsim
from hpsim.documents.blocks import Document, Table, Text, shown, with_unit
from hpsim.documents.edition import Edition
from hpsim.documents.language import KEY, Language, catalogue
from hpsim.documents.page import page
from hpsim.documents.words import joined, say
from hpsim.inputs.bundled import bundled
from hpsim.report.cost_report import cost_report
from hpsim.report.workbook import workbook
from tools.translating.texts import texts

CODES = "sv", "de"
# What is the same in every language, or is a name to be typed.
NEUTRAL = {"hpsim", "tepidus", "sunclay", "sunstore", "södertuna", "lyckebo", "linköping", "kungsbacka", "linghem"}
CHART_TEXTS = "name", "text", "label", "x", "y"


@pytest.fixture(autouse=True)
def _without_plotlys_script(monkeypatch):
    monkeypatch.setattr("plotly.offline.get_plotlyjs", lambda: "")


def read(markup):
    """Return all that a reader sees before the appendix, with the texts in the charts."""
    body = re.split(r"<h2[^>]*>(?:Bilaga|Anhang|Appendix)", markup.partition("<body>")[2])[0]
    figures = [json.loads(each) for each in re.findall(r'<script type="application/json">(.*?)</script>', body, re.S)]
    in_charts = " ".join(strings_in(figures))
    return html.unescape(
        re.sub(r"<[^>]*>", " ", re.sub(r"<script.*?</script>|<wbr>", "", body, flags=re.S) + in_charts)
    )


def strings_in(part, key=""):
    if isinstance(part, dict):
        yield from (text for name, each in part.items() for text in strings_in(each, name))
    elif isinstance(part, list):
        yield from (text for each in part for text in strings_in(each, key))
    elif isinstance(part, str) and key in CHART_TEXTS:
        yield part


def words_in(text):
    return set(re.findall(r"[^\W\d_]{4,}", text.lower()))


def foreign(text, code):
    """Return the keys in a text, and the words that no translation into its language has."""
    months = Locale(code).months["format"]
    known = " ".join([*catalogue(code).values(), *months["wide"].values(), *months["abbreviated"].values()])
    keys = {key for key in KEY.findall(text) if "_" in key}
    return keys | words_in(text) - words_in(re.sub(r"\{[^}]*\}|\w*_\w*", "", known)) - NEUTRAL


def fields_in(template):
    return sorted((name, form) for _, name, form, _ in string.Formatter().parse(template) if name)


@pytest.fixture(scope="module")
def english():
    return texts()


@pytest.mark.parametrize("code", CODES)
def test_every_text_has_a_translation_and_none_is_left_over(code, english):
    assert english.keys() ^ catalogue(code).keys() == set(), "Run `make translations`, and fill in what it lists."


@pytest.mark.parametrize("code", CODES)
def test_a_translation_has_the_placeholders_and_keys_of_its_text(code):
    def parts(text):
        return fields_in(text), sorted(key for key in KEY.findall(re.sub(r"\{[^}]*\}", "", text)) if "_" in key)

    assert [text for text, translation in catalogue(code).items() if parts(text) != parts(translation)] == []


def test_an_english_sentence_or_a_key_would_be_noticed():
    document = Document("", "", [Text("Nobody translated this, nor heat_kw.")], Edition("sv"))
    assert {"translated", "heat_kw"} <= foreign(read(page(document)), "sv")


@pytest.mark.parametrize(("number", "name"), list(enumerate(sorted(bundled("scenarios")))))
def test_a_ready_report_has_no_english_and_no_key(number, name):
    code = CODES[number % 2]  # both catalogues have the same texts
    result = hpsim.run(hpsim.load(name, {"simulation.warmup_years": 0, "report": None, "report.language": code}))
    assert foreign(read(page(cost_report(result))), code) <= {"umeå"}


@pytest.mark.parametrize(
    "command",
    [
        "design brine",
        "design collector --length-m 400 --water-c 0.5 --brine-c -5",
        "design convector",
        "design costs",
        "design exchanger",
        "design fins",
        "design lake",
        "design loops",
        "ground bare thin-b --set grid.cell_m=0.4",
        "ground long-board --set grid.cell_m=0.4",
    ],
)
def test_a_calculators_report_is_translated_and_states_its_inputs(cli, tmp_path, command):
    assert cli(*command.split(), "--language", "de", "--out", "out").status == 0
    text = read((tmp_path / "out/report.html").read_text(encoding="utf-8"))
    assert foreign(text, "de") == set()
    assert "Eingaben" in text


@pytest.mark.parametrize(
    "command",
    [
        "compare flats-air flats-district-heating --uncertain economics.interest_rate=0.02:0.06 --samples 4",
        "compare flats-air flats-district-heating --climates stockholm,lulea",
        "size flats-air --vary components.heat_pump.heat_kw=60,70 --set components.heat_pump.min_air_c=-12",
        "sweep flats-air --vary components.heat_pump.heat_kw=60,70",
        "uncertainty flats-air --vary economics.electricity.price_per_kwh=1:2 --samples 8",
    ],
)
def test_a_studys_report_is_translated_and_has_the_cover(cli, tmp_path, command):
    options = "--workers", "1", "--language", "sv", "--set", "report.client=Villa", "--out", "out"
    assert cli(*command.split(), *options).status == 0
    markup = (tmp_path / "out/report.html").read_text(encoding="utf-8")
    assert foreign(read(markup), "sv") == set()
    assert "<dt>Beställare</dt><dd>Villa</dd>" in markup


def test_a_warning_has_its_label_and_its_dates_while_the_summary_stays_english():
    changes = {"components.heat_pump.min_air_c": -12, "report.language": "de"}
    result = hpsim.run(hpsim.load("flats-air", changes))
    assert re.search(r"heat_pump: The air is colder than min_air_c.*\d January", " ".join(result.summary["warnings"]))
    assert re.search(
        r"Wärmepumpe: Die Luft ist kälter als „Niedrigste Lufttemperatur“.*\d\. Januar", read(page(cost_report(result)))
    )


def test_the_workbook_is_translated_and_keeps_every_digit():
    result = hpsim.run(hpsim.load("flats-air", {"report.language": "sv", "report.client": "Summary"}))
    book = openpyxl.load_workbook(io.BytesIO(workbook([result])), data_only=True)
    rows = {row[0]: row[1:] for row in book["Sammanfattning"].values}
    assert rows["El, inklusive pumpar"][1] == result.summary["electricity_kwh"]
    assert rows["Beställare"][0] == "Summary"
    cells = [cell for sheet in book if sheet.title != "Indata" for row in sheet.values for cell in row]
    assert foreign(" ".join([*book.sheetnames, *(cell for cell in cells if isinstance(cell, str))]), "sv") == {
        "summary"
    }


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("en", "8,160,000 −0.364 25 % 1 November"),
        ("sv", "8 160 000 −0,364 25 % 1 november"),
        ("de", "8.160.000 −0,364 25 % 1. November"),
    ],
)
def test_numbers_and_dates_are_the_languages_own(code, expected):
    text = joined([shown(8164821.0), shown(-0.36358), say("{share:.0%}", share=0.25), "1 November"])
    assert Language(Edition(code)).text(text).replace("\N{NO-BREAK SPACE}", " ") == expected


def test_large_energies_are_in_mwh_with_three_digits():
    by_row = Table("", ("", "", ""), [("Heat", "kWh", 8164821.0), ("Pump", "kWh", 52.0)], text_columns=2)
    by_column = Table("", ("", with_unit("Heat", "kWh")), [("May", 204351.0)])
    text = " ".join(read(page(Document("", "", [by_row, by_column]))).split())
    assert "Heat MWh 8,160 Pump MWh 0.0520 Heat (MWh) May 204" in text


def test_the_cover_has_the_users_text_as_it_was_written(cli, tmp_path):
    client = "<img src=x onerror=alert(1)> {name} heat_pump & Co 1.5"
    (tmp_path / "plant.toml").write_text(
        f'extends = "flats-district-heating"\n[report]\nclient = "{client}"\nauthor = "Boiler"\ndate = 2026-03-01\n'
        'language = "sv"'
    )
    assert "Heat delivered" in cli("run", "plant.toml", "--language", "DE", "--out", "out").out
    cover = (tmp_path / "out/report.html").read_text(encoding="utf-8").partition("</header>")[0]
    assert re.findall("<dd>(.*?)</dd>", cover) == [html.escape(client), "Boiler", "1. März 2026"]
    assert hpsim.load(tmp_path / "out/scenario.toml").setting("report.language") == "de"


def test_a_cover_without_a_date_has_todays():
    assert f"{datetime.date.today():%B %Y}" in page(Document("", "", []))


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ("--language=fr", "Choose en"),
        ("--set=report.language=swe", "report.language"),
        ("--set=report.date=2026-02-30", "calendar"),
    ],
)
def test_a_wrong_language_or_date_is_refused(cli, change, message):
    outcome = cli("run", "flats-district-heating", change)
    assert outcome.status == 2
    assert message in outcome.err
