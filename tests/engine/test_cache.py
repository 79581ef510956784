import subprocess
import sys

import pytest

import hpsim
from hpsim.engine import compiler
from hpsim.engine.cache import CheckedFiles
from hpsim.inputs.bundled import bundled
from hpsim.physics.fluids.air import black_body_w_per_m2
from hpsim.weather.generator import generate
from hpsim.weather.reading import read_climate

DAMAGES = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeroed inside": lambda content: content[:600] + bytes(400) + content[1000:],
}


def compiled_anew():
    dispatcher = compiler._dispatcher(black_body_w_per_m2, "black_body")
    assert dispatcher(0.0) == pytest.approx(315.66, abs=0.05)
    return not dispatcher.stats.cache_hits


@pytest.mark.skipif(compiler.uncompiled(), reason="nothing is compiled")
@pytest.mark.parametrize("damage", DAMAGES)
def test_damaged_code_is_compiled_again_and_kept(damage, tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("HPSIM_CACHE_DIR", str(tmp_path))
    assert compiled_anew()
    (file,) = (each for each in tmp_path.rglob("*") if each.is_file())
    file.write_bytes(DAMAGES[damage](file.read_bytes()))
    assert compiled_anew()
    assert f"{file} is damaged" in caplog.text
    assert not compiled_anew()


def test_two_writers_do_not_take_each_others_place(tmp_path):
    one, other = CheckedFiles(tmp_path), CheckedFiles(tmp_path)
    one.save("float64", "for floats")
    other.save("int64", "for integers")
    assert (other.load("float64"), one.load("int64"), one.load("bool")) == ("for floats", "for integers", None)


def test_code_under_another_name_is_not_loaded(tmp_path):
    files = CheckedFiles(tmp_path)
    files.save("float64", "for floats")
    files.save("int64", "for integers")
    first, second = tmp_path.iterdir()
    second.write_bytes(first.read_bytes())
    assert [files.load("float64"), files.load("int64")].count(None) == 1


def test_a_disk_that_refuses_the_code_does_not_stop_the_run(tmp_path, caplog):
    CheckedFiles(tmp_path / "gone").save("float64", "for floats")
    assert "could not be kept" in caplog.text


@pytest.mark.skipif(compiler.uncompiled(), reason="nothing is compiled")
def test_a_warm_run_loads_neither_numba_nor_pvlib():
    hpsim.run("r107-standard")
    script = "import sys, hpsim; hpsim.run('r107-standard'); print(*{'numba', 'pvlib', 'scipy'} & set(sys.modules))"
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert done.stdout.split() == []


def test_a_synthetic_year_is_kept_for_its_own_figures_and_may_be_damaged(tmp_path, monkeypatch, caplog):
    monkeypatch.setenv("HPSIM_CACHE_DIR", str(tmp_path))
    climate = read_climate(bundled("weather")["stockholm"])
    first = generate(climate, "a test").hours
    (file,) = tmp_path.rglob("*.nbc")
    assert generate(climate, "a test").hours.equals(first)
    for change in ({"seed": 2}, {"latitude_deg": 58.0}):
        assert not generate(climate.model_copy(update=change), "a test").hours.equals(first)
    file.write_bytes(DAMAGES["zeroed inside"](file.read_bytes()))
    assert generate(climate, "a test").hours.equals(first)
    assert f"{file} is damaged" in caplog.text
