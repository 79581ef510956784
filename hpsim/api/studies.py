"""The studies that give one answer, and that answer as something which can save and draw itself."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

from hpsim.documents.blocks import Document
from hpsim.errors import InputError
from hpsim.scenario.loading import Source
from hpsim.scenario.model import Scenario
from hpsim.studies import rows
from hpsim.studies.limits import limits_of
from hpsim.studies.question import asked
from hpsim.studies.risk import USUAL_SAMPLES, check_winters_alone, sampled
from hpsim.studies.running.runner import Runner, RunOptions
from hpsim.studies.sizing import sized
from hpsim.studies.variants import Variants
from hpsim.studies.winters import every_winter

if TYPE_CHECKING:
    from hpsim.api.files import Files

Folder = str | os.PathLike[str]


class Study(rows.Study):
    """An answer. ``summary`` is the dict that ``--json`` prints, and ``table`` has a row for each run behind it."""

    def save(self, folder: Folder) -> None:
        """Write what ``--out`` does: the report, the summary and the table."""
        from hpsim.api.files import write

        write(folder, files_of(self))

    def plot(self, number: int = 0) -> Any:
        """Return a chart of the report as a plotly figure: the first, or another by its number."""
        from hpsim.api.charts import chart_of

        if (document := self._document()) is None:
            raise InputError("This study was not made by hpsim, so it has no charts. Plot its table.")
        return chart_of(document, number)

    def _repr_html_(self) -> str | None:
        from hpsim.api.charts import without_charts

        document = self._document()
        return without_charts(document) if document else None

    def _document(self) -> Document | None:
        return None

    def _more_files(self) -> "Files":
        return {}


def document_of(study: Study) -> Document:
    """Return what a study says, which is no part of the public interface."""
    return study._document() or Document("", "", [])


def files_of(study: Study) -> "Files":
    """Return what a study writes, which is no part of the public interface."""
    from hpsim.api.files import study_files

    return study_files(study, study._document()) | study._more_files()


@dataclass(frozen=True, eq=False, repr=False)
class Sizing(Study):
    """``scenario`` is the design that was found."""

    scenario: Scenario

    def _document(self) -> Document:
        from hpsim.report.studies.sizing import sizing_document

        return sizing_document(self.scenario, self)

    def _more_files(self) -> "Files":
        from hpsim.report.as_run import as_run

        return as_run(self.scenario)


@dataclass(frozen=True, eq=False, repr=False)
class _Risk(Study):
    _example: Scenario

    def _document(self) -> Document:
        from hpsim.report.studies.risk import risk_document
        from hpsim.report.studies.winters import winters_document

        return (winters_document if "winters" in self.summary else risk_document)(self._example, self)


def size(
    scenario: Source,
    vary: Mapping[str, Any] | None = None,
    find: Literal["largest", "smallest", "cheapest"] | None = None,
    limits: Iterable[str] | None = None,
    *,
    cost: str | None = None,
    cold_year: int | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
) -> Sizing:
    """Find the largest or smallest value of one setting, or the cheapest design over several, that keeps the limits.

    ``vary`` gives each dotted key a tuple of its lowest and highest value, or a list of choices. A limit is text such
    as ``"store.max_slush_depth_m <= 3"``. ``cost`` names the figure to make least. Left out, they ask for the cheapest
    heat that meets the demand with a source that holds. Without ``vary``, they are as in the scenario's [sizing].
    With ``cold_year=30``, the limits must hold in a winter as cold as one in thirty, at a normal year's costs.
    The rest is as for ``sweep``. If no design keeps the limits, an InputError says which fails.
    """
    variants = Variants(scenario, {} if cold_year is None else {"sizing.cold_year": cold_year})
    return sizing(variants, vary, find, limits, cost, RunOptions(workers, scheduler, out))


def sizing(
    variants: Variants,
    vary: Mapping[str, Any] | None = None,
    find: str | None = None,
    limits: Iterable[str] | None = None,
    cost: str | None = None,
    options: RunOptions | None = None,
) -> Sizing:
    """Do what ``size`` does, for a scenario with its overrides and weather."""
    question = asked(variants, vary, find, limits, cost)
    with Runner(options or RunOptions()) as runner:
        design, found = sized(variants, question, runner)
    return Sizing(found.summary, found.table, design)


def uncertainty(
    scenario: Source,
    vary: Mapping[str, Any] | None = None,
    *,
    winters: bool = False,
    samples: int = USUAL_SAMPLES,
    seed: int = 0,
    limits: Iterable[str] = (),
    figures: Sequence[str] = (),
    workers: int | None = None,
    scheduler: str | None = None,
    out: Folder | None = None,
) -> Study:
    """Run samples of uncertain settings, and return percentiles, chances and a ranking of the settings.

    ``vary`` gives each dotted key a tuple of the ends of an even spread, a list of equally likely choices, or a
    distribution from ``scipy.stats``. ``limits`` are as for ``size``, and get the chance of being broken.
    ``figures`` name the results of interest. The rest is as for ``sweep``.

    With ``winters`` in place of ``vary``, the rows are the years of the scenario's weather, and the worst is named.
    """
    options = RunOptions(workers, scheduler, out)
    return risk(Variants(scenario), vary or {}, winters, samples, seed, limits, figures, options)


def risk(
    variants: Variants,
    vary: Mapping[str, Any],
    winters: bool,
    samples: int,
    seed: int,
    limits: Iterable[str],
    figures: Sequence[str],
    options: RunOptions,
) -> Study:
    """Do what ``uncertainty`` does, for a scenario with its overrides and weather."""
    if winters:
        check_winters_alone(vary, options.scheduler)
        example = variants.first_usable([{}])
        found = every_winter(example, limits_of(limits), figures)
    else:
        example, found = sampled(variants, vary, samples, seed, limits_of(limits), figures, options)
    return _Risk(found.summary, found.table, example)
