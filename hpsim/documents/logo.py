"""Reads a consultant's logo, and refuses one that cannot be printed."""

import base64
import io
import warnings
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

from hpsim.errors import InputError
from hpsim.inputs.files import read_bytes

LARGEST_MB = 5
MOST_PIXELS = 25_000_000
_KINDS = {b"\x89PNG": "png", b"\xff\xd8\xff": "jpg", b"GIF8": "gif"}


class Logo(NamedTuple):
    """``kind`` is told by the content, whatever the file's name."""

    path: Path
    kind: str
    content: bytes

    @property
    def address(self) -> str:
        """The picture as a page can hold it. In an img element, a drawing runs no script and fetches nothing."""
        medium = {"svg": "svg+xml", "jpg": "jpeg"}.get(self.kind, self.kind)
        return f"data:image/{medium};base64,{base64.b64encode(self.content).decode()}"


def read_logo(path: Path) -> Logo:
    """Return a picture that is whole and not too large."""
    content = read_bytes(path, LARGEST_MB)
    is_text = content.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<")
    return Logo(path, _of_drawing(content, path) if is_text else _of_picture(content, path), content)


def _of_drawing(content: bytes, path: Path) -> str:
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, ValueError, LookupError) as error:
        raise InputError(f"{path} is a damaged SVG file: {error}. Save it again.") from None
    if not root.tag.endswith("}svg"):
        raise InputError(f"{path} is not a picture. Use a PNG, JPEG or SVG file.")
    return "svg"


def _of_picture(content: bytes, path: Path) -> str:
    kind = next((kind for start, kind in _KINDS.items() if content.startswith(start)), None)
    if kind is None:
        raise InputError(f"{path} is not a picture that can be printed. Use a PNG, JPEG or SVG file.")
    if find_spec("PIL"):  # it comes with the PDF's writer. A browser needs no such care
        _check_whole(content, path)
    return kind


@lru_cache(maxsize=1)  # each run of a loop asks, and so does each plant's report
def _check_whole(content: bytes, path: Path) -> None:
    from PIL import Image

    too_large = InputError(f"{path} has over {MOST_PIXELS / 1e6:g} million pixels. Save it about 1000 pixels wide.")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            picture = Image.open(io.BytesIO(content), formats=["PNG", "JPEG", "GIF"])
        if picture.width * picture.height <= MOST_PIXELS:
            picture.load()
            return
    except Image.DecompressionBombError:
        raise too_large from None
    except Image.UnidentifiedImageError:
        raise InputError(f"{path} is damaged. Save it again.") from None
    except (OSError, SyntaxError, ValueError) as error:
        raise InputError(f"{path} is damaged: {error}. Save it again.") from None
    raise too_large
