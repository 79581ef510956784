"""A project in the app, without a browser."""

import tomllib
import zipfile

import pytest

import hpsim
from hpsim.app.editing.paths import put, tables_of
from hpsim.app.project import filling
from hpsim.app.project.reckoning import _Resumed
from hpsim.app.project.state import Opened
from hpsim.app.saving import Content, Record, Store
from hpsim.app.workspace import Workspace
from hpsim.errors import InputError
from hpsim.inputs import files
from hpsim.projects.drafting import Answers, project_text
from hpsim.projects.options import option_of
from hpsim.studies.running.runner import StoppedError

BILLS = {"total": 30, "unit": "MWh", "year": 2024}
FROM_JULY = {f"{2024 + (at > 5)}-{(at + 6) % 12 + 1:02}": 7 - abs(at - 6) for at in range(12)}
TEXT = project_text(Answers("Stockholm", "dwelling", "oil", BILLS, 1.4, 1.3, "SEK", ["air+cylinder"], {}))


@pytest.fixture
def work(tmp_path):
    (tmp_path / "uploads").mkdir()
    return Workspace(tmp_path / "uploads")


def uploaded(work, name, text):
    (path := work.uploads.place_for(name)).write_text(text, encoding="utf-8")
    work.uploads.admit(name, path)
    return name


@pytest.mark.parametrize(
    "text",
    [
        "\t".join(f"{at},5" for at in range(12)),
        "Olja\t" + "\t".join(f"{at}.5" for at in range(12)) + "\r\n",
        " ".join(f"{at}.5" for at in range(12)),
        "Månad;m³\r\n" + "".join(f"2024-{at + 1:02};{at},5\r\n" for at in range(12)),
    ],
)
def test_months_are_pasted_as_a_row_or_a_column(text):
    tables = filling.with_months(filling.blank("en"), "monthly", 0, text)
    assert tables["components"]["building"]["bills"]["monthly"] == [at + 0.5 for at in range(12)]


@pytest.mark.parametrize(("text", "message"), [("4\t5\n2\t6\n", "one column"), ("5\n" * 13, "past the year's end")])
def test_a_paste_with_two_columns_or_a_sum_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        filling.with_months(filling.blank("en"), "monthly", 0, text)


def test_an_empty_cell_in_a_pasted_column_stays_a_gap():
    tables = filling.with_months(filling.blank("en"), "monthly", 0, "1\n\n3\n")
    assert tables["components"]["building"]["bills"]["monthly"][:4] == [1, "", 3, ""]


@pytest.mark.parametrize(
    "text",
    [
        "Månad\tOlja (m³)\tKostnad\n" + "".join(f"{month}\t{m3}\t{m3 * 9}\n" for month, m3 in FROM_JULY.items()),
        "".join(f"{month};{m3}\r\n" for month, m3 in FROM_JULY.items()),
        "month,oil (m3)\n" + "".join(f"{month},{m3}\n" for month, m3 in FROM_JULY.items()),
        "\t".join(FROM_JULY) + "\n" + "\t".join(map(str, FROM_JULY.values())),
    ],
)
def test_a_pasted_table_keeps_its_own_dates(work, text):
    tables = filling.blank("en") | {"weather": {"climate": "stockholm"}}
    file = work.uploads.named(uploaded(work, "pasted.txt", filling.as_table(tables, text)))
    tables = put(tables, ("components", "building", "bills"), {"file": file})
    periods = hpsim.load(tables, {"economics": None, "options": None}).setting("components.building.bills").periods
    assert dict(zip(periods["start"].dt.strftime("%Y-%m"), periods["amount"], strict=True)) == pytest.approx(FROM_JULY)


def answered(tables, *answers):
    for key, kind, text in answers:
        tables = filling.with_answer(tables, tuple(key.split(".")), kind, text)
    return tables


def test_the_radiators_take_a_supply_with_or_without_a_return():
    for text, wanted in {"70/55": (70, 55), "36 °C": (36, 30), "": (None, None)}.items():
        building = answered(tomllib.loads(TEXT), ("components.building.x", "radiators", text))["components"]["building"]
        assert (building.get("design_supply_c"), building.get("design_return_c")) == wanted


def test_other_electricity_is_taken_off_the_bills_only_with_electric_heating():
    oil = answered(tomllib.loads(TEXT), ("x", "other_electricity", "4 000"))
    electric = answered(oil, ("x", "heating", "electricity"))
    summaries = [hpsim.run(hpsim.load(each)).summary for each in (oil, electric)]
    assert [each["other_electricity_kwh"] for each in summaries] == pytest.approx([4000, 4000], rel=0.01)
    assert [each["heat_demand_kwh"] for each in summaries] == pytest.approx([0.85 * 30_000, 26_000], rel=0.02)
    assert "other_kwh" not in answered(electric, ("x", "heating", "oil"))["components"]["building"]


def test_an_electric_backup_ends_todays_bills_and_outlasts_a_change_of_heating():
    tables = answered(
        filling.with_backup(tomllib.loads(TEXT), "air-cylinder"),
        ("x", "heating", "district_heating"),
        ("economics.district_heating.price_per_kwh", "number", "1"),
        ("economics.district_heating.fixed_charge_per_year", "number", "5000"),
    )
    summary = hpsim.run(option_of(hpsim.load(tables), "air-cylinder")).summary
    assert (summary["district_heating_kwh"], summary["unmet_heat_kwh"]) == (0, 0)
    assert summary["first_year_bill"] == pytest.approx(1.3 * summary["electricity_kwh"])


def test_a_search_that_was_overtaken_goes_on_where_it_stopped():
    class Runner:
        asked = ()

        def rows(self, variants, figures):
            self.asked += tuple(settings["size"] for _, settings in variants)
            return [(0, {"cost": self.asked[-1]})]

    def search(is_overtaken):
        resumed = _Resumed(runner, finished, is_overtaken)
        return [resumed.rows([(None, {"size": size})]) for size in (1, 2, 3)]

    runner, finished = Runner(), {}
    with pytest.raises(StoppedError):
        search(lambda: len(finished) == 2)
    assert search(lambda: False) == [[(0, {"cost": size})] for size in (1, 2, 3)]
    assert runner.asked == (1, 2, 3)


def test_another_heating_brings_its_producer_and_unit_and_asks_for_its_price():
    tables = filling.with_answer(tomllib.loads(TEXT), ("heating",), "heating", "district_heating")
    assert list(filling.lacks(tables)) == [3]
    tables = filling.with_answer(tables, ("economics", "district_heating", "price_per_kwh"), "number", "0,9")
    assert hpsim.run(hpsim.load(tables)).summary["annual_cost"] == pytest.approx(0.9 * 30_000, rel=0.02)


@pytest.mark.parametrize(
    ("changes", "keeps_kits"),
    [
        ({"components.heat_pump.heat_kw": 5, "economics.investments.heat_pump.price": 7000}, True),
        ({"components.heat_pump.min_air_c": None, "components.heat_pump.heat_kw": 5}, False),
    ],
)
def test_what_is_changed_in_an_options_plant_is_kept_in_the_project(changes, keeps_kits):
    project, key = tomllib.loads(TEXT), "air-cylinder"
    opened = Opened(key, project, plant := tables_of(option_of(hpsim.load(project), key)))
    for name, value in (changes | {"economics.oil.price_per_kwh": 2}).items():
        plant = put(plant, tuple(name.split(".")), value)
    kept = opened.project_with(plant)
    assert kept["economics"]["oil"]["price_per_kwh"] == 2
    assert ("kits" in kept["options"][key]) == keeps_kits
    option = option_of(hpsim.load(kept), key)
    assert not option.setting("sizing.vary")
    shown, again = (hpsim.run(each).summary for each in (hpsim.load(plant), option))
    assert (again["annual_cost"], again["payback_years"]) == (shown["annual_cost"], shown["payback_years"])


@pytest.mark.parametrize(
    ("line", "kit"),
    [
        ("report.logo = '{folder}/secret.png'", ""),
        ("Report.Logo.file = 'secret.png'", ""),
        ("components.building.bills.file = 'secret.csv'", ""),
        ("components.building.bills_weather.file = 'secret.csv'", ""),
        ("options.x.kits = 'secret.toml'", ""),
        ("options.x.kits = ['air', '{folder}/secret.toml']", ""),
        ("options.x.KITS = [{{ file = 'secret.toml' }}]", ""),
        ("options.x.weather.file = 'secret.csv'", ""),
        ("all_options.sizing.vary.'weather.file' = ['secret.csv']", ""),
        ("options.x.extends = 'secret.toml'", ""),
        ("options.x.components.more.type = 'secret.py'", ""),
        ("options.x.sizing.vary.'weather.file' = ['secret.csv']", ""),
        ("options.x.kits = ['kit.toml']", "extends = '{folder}/secret.toml'"),
        ("options.x.kits = ['kit.toml']", "components.more = {{ type = 'load_profile', measured.file = '../x.csv' }}"),
        ("options.x.kits = ['kit.toml']", "components.more.type = '{folder}/secret.py'"),
        ("options.x.kits = ['kit.toml']", "beside_a_store.sizing.vary.'weather.file' = ['secret.csv']"),
    ],
)
def test_a_project_and_its_kits_reach_no_other_file(work, tmp_path, monkeypatch, line, kit):
    monkeypatch.chdir(tmp_path)
    for ending in ("toml", "csv", "png", "py"):
        (tmp_path / f"secret.{ending}").write_text("name = 'Secret'", encoding="utf-8")
    monkeypatch.setattr(files, "_inputs", read := set())
    names = [
        uploaded(work, "mine.toml", f"extends = 'base'\noptions.y.kits = 'air'\n{line.format(folder=tmp_path)}"),
        uploaded(work, "base.toml", TEXT),
        uploaded(work, "kit.toml", f"name = 'Kit'\n{kit.format(folder=tmp_path)}"),
    ]
    with pytest.raises(InputError, match=r"not uploaded|extends cannot|runs no Python|cannot size|names another file"):
        work.uploads.scenario(names)
    assert not any(path.stem == "secret" for path in read)


def test_a_project_is_saved_with_its_kit_and_reaches_nothing_outside_its_folder(work, tmp_path):
    names = [
        uploaded(work, "mine.toml", TEXT + "ours.kits = ['kit.toml']"),
        uploaded(work, "kit.toml", "extends = 'air'\nname = 'Ours'"),
    ]
    store = Store(tmp_path / "data")
    key = store.save(Record(), Content(work.uploads.scenario(names), [])).key
    later = Workspace(work.uploads.root)
    assert option_of(hpsim.load(store.open(key, later.uploads).content.tables), "ours").name == "Ours"

    (tmp_path / "secret.toml").write_text("extends = 'air'\nname = 'Secret'", encoding="utf-8")
    saved = store.folder / key / "scenario.toml"
    saved.write_text(TEXT + "ours.kits = [{ file = 'inputs/../../../../secret.toml' }]", encoding="utf-8")
    with pytest.raises(InputError, match="damaged"):
        store.open(key, later.uploads)


def test_the_command_line_reads_a_project_in_one_file(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "villa.zip", "w") as archive:
        archive.writestr("scenario.toml", TEXT + "ours.kits = ['inputs/kit.toml']")
        archive.writestr("inputs/kit.toml", "extends = 'air'\nname = 'Ours'")
    assert hpsim.load(f"{path}:ours").name == "Ours"
    path.write_bytes(path.read_bytes()[:100])
    with pytest.raises(InputError, match=r"villa.zip cannot be unpacked"):
        hpsim.load(path)
