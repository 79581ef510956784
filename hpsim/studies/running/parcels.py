"""A variant on its way to another process. It carries its tables; the weather travels apart, and only once."""

import inspect
import pickle
import sys
import sysconfig
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from types import ModuleType
from typing import Any, get_type_hints

import cloudpickle

from hpsim.engine.component import is_built_in
from hpsim.engine.memo import memo
from hpsim.scenario.loading import wiring_of
from hpsim.scenario.model import Definition, Scenario, definition
from hpsim.weather.model import Weather


def packed(scenario: Scenario, modules: Sequence[ModuleType] = ()) -> bytes:
    """Return a scenario without its weather, and without its wiring, which the variants are to share again.

    A component that a script or notebook defines goes along, and so does the code that it needs of ``modules``.
    """
    inside = definition(scenario)
    bare = scenario.name, inside.file, inside.parts, inside.layers
    bases = [base for part in inside.parts.values() for base in part.cls.__mro__[:-1]]
    if not (own := [base for base in dict.fromkeys(bases) if not is_built_in(base)]):
        return pickle.dumps(((), bare))
    parcel = [_Annotations(cls) for cls in own if inspect.get_annotations(cls)], bare
    with ExitStack() as registered:
        for module in modules:
            if module.__name__ not in cloudpickle.list_registry_pickle_by_value():
                cloudpickle.register_pickle_by_value(module)
                registered.callback(cloudpickle.unregister_pickle_by_value, module)
        try:
            return cloudpickle.dumps(parcel)
        except (pickle.PicklingError, TypeError):
            registered.close()  # a module holds something that cannot travel, so the worker must import it
            return cloudpickle.dumps(parcel)


def unpacked(parcel: bytes, weather: Weather) -> Scenario:
    """Return the whole scenario again."""
    _, (name, file, parts, layers) = pickle.loads(parcel)
    return Scenario(name, weather, Definition(file, parts, wiring_of(file, parts), layers))


def users_modules() -> list[ModuleType]:
    """Return the loaded modules that were never installed, such as those beside a script. A worker lacks them."""
    standard = sysconfig.get_path("stdlib")

    def is_the_users(name: str, file: Any) -> bool:
        if name.partition(".")[0] in ("hpsim", "__main__") or not (isinstance(file, str) and file.endswith(".py")):
            return False
        return not (file.startswith(standard) or {"site-packages", "dist-packages"} & set(Path(file).parts))

    loaded = [(name, each) for name, each in sys.modules.copy().items() if type(each) is ModuleType]
    return [each for name, each in loaded if name == each.__name__ and is_the_users(name, vars(each).get("__file__"))]


class _Annotations:
    """Gives a class its annotations as types on arrival. As text they name things that only its module has."""

    def __init__(self, cls: type) -> None:
        self._cls = cls

    def __reduce__(self) -> tuple[Any, ...]:
        return setattr, (self._cls, "__annotations__", _own_hints(self._cls))


@memo
def _own_hints(cls: type) -> dict[str, Any]:
    hints = get_type_hints(cls, include_extras=True)
    return {name: hints[name] for name in inspect.get_annotations(cls)}
