"""How a component declares its fields. Validation, listings, the schema and the ledger all read these."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from hpsim.units import label_in

if TYPE_CHECKING:
    from hpsim.engine.trace import Trace

Role = Literal["parameter", "input", "output", "state", "profile", "internal", "series", "hourly", "warning"]

REQUIRED: Any = ...


@dataclass(frozen=True)
class Field:
    """One declared field. Its unit is the end of its name."""

    role: Role
    meaning: str
    default: Any = 0.0
    bounds: dict[str, Any] = field(default_factory=dict)
    weather: str | None = None
    late: bool = False
    ledger_sign: int = 0
    holds_energy: bool = False
    books: str | None = None
    out_of: str | None = None
    account: str | None = None
    limit: bool = False
    at_m: str | None = None
    mean: bool = False
    during: str | None = None
    advised: bool = False

    @property
    def label(self) -> str:
        """The words that a client reads, which are the first sentence of the meaning."""
        return label_in(self.meaning)


@dataclass(frozen=True)
class Figure:
    """One number of a component's summary."""

    meaning: str
    rule: Callable[["Trace"], float | str | None]


@dataclass(frozen=True)
class Remark:
    """A sentence about a finished run, if its rule finds one to say. It is a warning, or else a note."""

    rule: Callable[["Trace"], str | None]
    warns: bool


def parameter(default: Any, meaning: str, **bounds: Any) -> Any:
    """Declare a setting of the scenario. The first sentence of its meaning is its label in reports.

    Bounds are ``gt``, ``ge``, ``lt``, ``le``, ``min_length`` and ``max_length``.
    """
    return Field("parameter", meaning, default, bounds)


def incoming(default: Any, meaning: str, *, late: bool = False, **bounds: Any) -> Any:
    """Declare an input that any output can feed. Unconnected, it is a setting.

    A ``late`` input is not read in ``evaluate``, so feeding it never makes a loop.
    """
    return Field("input", meaning, default, bounds, late=late)


def output(meaning: str, *, account: str | None = None, during: str | None = None) -> Any:
    """Declare a result that holds for a whole step. A power with an ``account`` adds to that total of the summary.

    ``during`` names a share of the time. A day's row then has the mean over that time, as suits a COP or a temperature.
    """
    return Field("output", meaning, account=account, during=during)


def inflow(meaning: str, *, account: str | None = None, books: str | None = None, out_of: str | None = None) -> Any:
    """Declare power, in W as a mean over the step, that enters the plant here by another way than a port.

    What lies round a component, such as its ground, may keep books of its own (see ``held``). ``out_of`` names the
    books that this power leaves. With ``books``, the power enters those books and not the plant.
    """
    return Field("output", meaning, ledger_sign=1, account=account, books=books, out_of=out_of)


def outflow(meaning: str, *, account: str | None = None) -> Any:
    """Declare power, in W as a mean over the step, that leaves the plant here."""
    return Field("output", meaning, ledger_sign=-1, account=account)


def state(meaning: str) -> Any:
    """Declare a number that lasts from step to step. Results show it as it stands at the end of each."""
    return Field("state", meaning)


def profile(meaning: str, *, at_m: str | None = None, mean: bool = False) -> Any:
    """Declare an array, sized in ``setup``, that results show as it stands at the end of each step, or as a ``mean``.

    ``at_m`` names the component's array of the places, such as depths, by which the series then labels its columns.
    The engine moves it into its own memory after set-up, so no other field may share it.
    """
    return Field("profile", meaning, at_m=at_m, mean=mean)


def held(meaning: str, *, books: str | None = None) -> Any:
    """Declare stored energy in J, which ``setup`` and ``advance`` work out from the state, never from the flows.

    With ``books`` it lies outside the plant, in a balance of that name which must close by itself.
    """
    return Field("state", meaning, holds_energy=True, books=books)


def internal(meaning: str) -> Any:
    """Declare a number, array or group that ``setup`` fills and results do not show."""
    return Field("internal", meaning)


def series(meaning: str, *, weather: str | None = None) -> Any:
    """Declare a number that is the step's mean of an hourly series: a weather quantity, or ``site.feed``'s."""
    return Field("series", meaning, weather=weather)


def advice(meaning: str) -> Any:
    """Declare a series that is zero unless the plant's control feeds it."""
    return Field("series", meaning, advised=True)


def hourly(meaning: str, *, weather: str | None = None) -> Any:
    """Declare an array that holds the step's hours of such a series: 24 in a daily step, one in an hourly."""
    return Field("hourly", meaning, weather=weather)


def warning(message: str, *, limit: bool = False) -> Any:
    """Declare a flag. If any step leaves it above zero, the result has the message, with the dates.

    With ``limit``, the warning means that the source is too small.
    """
    return Field("warning", message, limit=limit)


def figure(meaning: str, rule: Callable[["Trace"], float | str | None]) -> Any:
    """Declare a number of the component's summary, worked out from its trace after the run."""
    return Figure(meaning, rule)


def caution(rule: Callable[["Trace"], str | None]) -> Any:
    """Declare a warning about the run as a whole. The rule returns its words, or None."""
    return Remark(rule, warns=True)


def note(rule: Callable[["Trace"], str | None]) -> Any:
    """Declare a note on what the results rest on. The rule returns its words, or None."""
    return Remark(rule, warns=False)
