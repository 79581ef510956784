import argparse
import shutil
import sys

from hpsim.inputs.files import write_file
from hpsim.validation.check import DATA_VARIABLE, measured_data
from hpsim.validation.suite import source_names, validate
from tools.manual import DOCS
from tools.manual.plots.measured import draw_measured
from tools.manual.plots.plants import draw_plants
from tools.manual.plots.years import draw_years
from tools.manual.reference import components_page, settings_page
from tools.manual.site import build_site
from tools.manual.validation import validation_page, with_counts

SITE = DOCS.parent / "build" / "site"


def reference() -> None:
    """write components.md and settings.md, and draw the sketches of systems.md"""
    draw_plants()
    write_file(DOCS / "components.md", components_page())
    write_file(DOCS / "settings.md", settings_page())


def validation() -> None:
    """write validation.md and the README's counts, if HPSIM_TEST_DATA is set; it takes minutes"""
    if measured_data():
        validations, readme = [validate(name) for name in source_names()], DOCS.parent / "README.md"
        write_file(DOCS / "validation.md", validation_page(validations))
        write_file(readme, with_counts(readme.read_text(encoding="utf-8"), validations))
    else:
        print(f"{DATA_VARIABLE} is not set, so the page on validation is kept as it is.")


def plots() -> None:
    """draw a year of each model"""
    draw_years()


def measured() -> None:
    """draw the plots against measurements, if HPSIM_TEST_DATA is set"""
    if data := measured_data():
        draw_measured(data)
    else:
        print(f"{DATA_VARIABLE} is not set, so the plots against measurements are kept as they are.")


def site() -> None:
    """build the site in build/site"""
    shutil.rmtree(SITE, ignore_errors=True)
    if warnings := build_site(DOCS, SITE):
        sys.exit(warnings)
    print(f"Open {SITE / 'index.html'}")


PARTS = {part.__name__: part for part in (reference, validation, plots, measured, site)}

parser = argparse.ArgumentParser(
    prog="python -m tools.manual",
    epilog="parts:\n" + "\n".join(f"  {name:12}{part.__doc__}" for name, part in PARTS.items()),
    formatter_class=argparse.RawDescriptionHelpFormatter,
)
parser.add_argument("part", nargs="?", choices=PARTS, help="the one part to make; without it, all are made in turn")
chosen = parser.parse_args().part
for name in [chosen] if chosen else PARTS:
    PARTS[name]()
