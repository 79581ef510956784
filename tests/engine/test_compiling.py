import os
import subprocess
import sys

import pytest

from hpsim.engine import compiler

pytestmark = pytest.mark.skipif(compiler.uncompiled(), reason="nothing is compiled")

OTHER_NUMBA = """
import dataclasses, numba, numpy as np
from hpsim.engine.compiling import shortcuts
shortcuts._Unfinished._optimize_functions = lambda self, module: self._renamed

from hpsim.engine.compiler import compiled, method_address
from hpsim.engine.compiling import building
from hpsim.engine.compiling.loading import load
from hpsim.engine.compiling.pointers import call, fails
from hpsim.engine.layout import layout_of
from hpsim.engine.packing import record_of
from hpsim.physics.fluids.air import black_body_w_per_m2
from hpsim.physics.kernel import Vector

@dataclasses.dataclass
class Group:
    values: Vector
    method: int = 0
    record: int = 0

def inner(self, dt):
    if dt < 0:
        raise ValueError("backwards")
    self.values[0] = black_body_w_per_m2(dt)

def outer(self, dt):
    fails(self.method, self.record, dt)

first, second = (load(building.machine_code(each, layout_of(Group))) for each in (inner, outer))
group = Group(np.zeros(1))
records = [record_of(group)]
records.append(record_of(Group(group.values, first.address, records[0].ctypes.data)))
call(second.address, records[1].ctypes.data, 0.0)
print(round(group.values[0]), round(compiled(black_body_w_per_m2)(0.0)))
try:
    call(second.address, records[1].ctypes.data, -1.0)
except ValueError as error:
    print(error)
"""

AHEAD = """
from hpsim.components.controller import Controller
from hpsim.components.mixer import Mixer
from hpsim.engine import compiler
from hpsim.engine.compiling import ahead

ahead._take = lambda jobs, claims: None  # all is left to the helper
ahead._looked_for.add(ahead.Program)
ahead.CLASSES_A_PROCESS = 1
ahead.compile_ahead([Controller, Mixer], cores=2)
compiler.method_address(Controller.advance, Controller), compiler.method_address(Mixer.evaluate, Mixer)
"""


def python(script, cache):
    variables = os.environ | {"HPSIM_CACHE_DIR": str(cache)}
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env=variables, check=False)
    assert done.returncode == 0, done.stderr
    return done


def test_the_public_compiler_takes_over_if_numbas_private_parts_change(tmp_path):
    done = python(OTHER_NUMBA, tmp_path)
    assert done.stdout.split() == ["316", "316", "backwards"]
    assert done.stderr.count("public compiler") == 1


def test_the_shortcuts_suit_the_installed_numba():
    from hpsim.engine.compiling import building, shortcuts

    assert building._compiler() is shortcuts


def test_what_a_helper_has_compiled_is_not_compiled_again(tmp_path):
    assert "Compiling" not in python(AHEAD, tmp_path).stderr
