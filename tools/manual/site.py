"""The pages as a site with search, which works from a folder and needs no server."""

import io
import tempfile
from pathlib import Path

from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace, patch_docutils

SETTINGS = Path(__file__).parent


def build_site(pages: Path, site: Path) -> str:
    """Build the site afresh, and return the warnings. A dead link and a page that the index lacks are among them."""
    warnings = io.StringIO()
    with tempfile.TemporaryDirectory() as parsed, patch_docutils(SETTINGS), docutils_namespace():
        Sphinx(pages, SETTINGS, site, parsed, "html", status=None, warning=warnings).build(force_all=True)
    return warnings.getvalue()
