"""The one place that reads users' files and writes results. It remembers what was read, and never writes over that."""

import codecs
import errno
import os
import re
import shutil
import unicodedata
import uuid
from collections.abc import Callable, Mapping
from contextlib import ExitStack, suppress
from functools import partial
from pathlib import Path
from typing import Any

from hpsim.errors import InputError
from hpsim.inputs.typed_toml import parse_toml

LARGEST_FILE_MB = 400
LARGEST_TOML_MB = 5

_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook. Unpack it, or save it as text",
    b"\x1f\x8b": "compressed. Unpack it",
    b"\xd0\xcf\x11\xe0": "a locked workbook or another Office file. Save it as .xlsx or CSV",
    b"%PDF": "a PDF. Give the figures as text",
}
_inputs: set[Path] = set()


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("hpsim.windows-1252", _as_windows_1252)


def located(name: str | os.PathLike[str], folder: Path) -> Path:
    """Return the path that a user means, with ~, Windows's backslashes, and å, ä and ö as macOS stores them."""
    written = os.path.expanduser(name)  # noqa: PTH111 (Path's raises on ~typo)
    spellings = (unicodedata.normalize(form, written.replace("\\", "/")) for form in ("NFC", "NFD"))
    return next((folder / each for each in (written, *spellings) if os.path.exists(folder / each)), folder / written)  # noqa: PTH110


def anchored(value: Any, folder: Path, key: str = "") -> Any:
    """Copy tables, making each ``file`` in them absolute, since it is relative to where it was written."""
    if isinstance(value, Mapping):
        return {str(name): anchored(each, folder, str(name)) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return [anchored(each, folder, key) for each in value]
    if isinstance(value, str | os.PathLike):
        if key == "file":
            return str(located(value, folder))
        if key == "type" and (code := code_in(value)):
            return f"{located(code[0], folder)}:{code[1]}".rstrip(":")
        if key == "fill_from" and Path(value).suffix:
            return {"file": str(located(value, folder))}
    return value.item() if getattr(value, "shape", None) == () else value  # numpy's numbers


def code_in(kind: Any) -> tuple[str, str] | None:
    """Return the Python file and the class that a component's ``type`` names, if it names a file.

    >>> code_in("parts/heater.py:Heater"), code_in("heater.py"), code_in("boiler")
    (('parts/heater.py', 'Heater'), ('heater.py', ''), None)
    """
    found = re.fullmatch(r"(.+\.py)(?::+\s*(\w*))?", str(kind).strip(), re.IGNORECASE)
    return (found[1], found[2] or "") if found else None


def read_bytes(path: Path, largest_mb: int = LARGEST_FILE_MB) -> bytes:
    """Return a file's content."""
    largest = largest_mb * 10**6
    try:
        with path.open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            raw = b"" if size > largest else file.read(size or largest + 1)  # a pipe has no size
    except FileNotFoundError:
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path} cannot be read: {getattr(error, 'strerror', error)}.") from None
    if max(size, len(raw)) > largest:
        raise InputError(f"{path} is larger than {largest_mb} MB, the limit for such a file. Use a part of it.")
    protect(path)
    return raw


def decoded(raw: bytes, path: Path) -> str:
    """Return the text of UTF-8, UTF-16, Windows-1252 or a mix, with plain line ends and without a code fence."""
    for signature, kind in _NOT_TEXT.items():
        if raw.startswith(signature):
            raise InputError(f"{path} is {kind}.")
    head = raw[:400]
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        text = raw.decode("utf-16", "replace")
    elif head.count(0) > len(head) / 3:
        text = raw.decode("utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be", "replace")
    else:
        text = raw.decode("utf-8", "hpsim.windows-1252")
    if sum(character < "\t" for character in text[:2000]) > 5:
        raise InputError(f"{path} is not a text file. Save it as UTF-8.")
    for old, new in (("\r\r\n", "\n"), ("\r\n", "\n"), ("\r", "\n"), ("\0", ""), ("\ufeff", ""), ("\x1a", "")):
        text = text.replace(old, new)
    if text.startswith("```"):
        text = "\n" + text.partition("\n")[2].rstrip().removesuffix("```")
    if not text or text.isspace():
        raise InputError(f"{path} is empty.")
    return unicodedata.normalize("NFC", text)


def read_text(path: Path, largest_mb: int = LARGEST_FILE_MB) -> str:
    """Return a file's text, however it was saved."""
    return decoded(read_bytes(path, largest_mb), path)


def read_toml(path: Path) -> dict[str, Any]:
    """Return the tables of a TOML file, as people type it."""
    return parse_toml(read_text(path, LARGEST_TOML_MB), str(path))


def protect(path: Path) -> None:
    """Count a file among the inputs."""
    _inputs.add(path.absolute())


def forget_inputs() -> None:
    """Begin a new command, whose inputs are its own."""
    _inputs.clear()


def write_file(path: Path, content: str | bytes) -> None:
    """Write a file whole or not at all, making its folder if need be."""
    write_files({path: content})


def write_files(files: Mapping[Path, str | bytes]) -> None:
    """Write all of the files or none. An input that would get the same bytes again is left alone."""
    contents = {path: each.encode(errors="replace") if isinstance(each, str) else each for path, each in files.items()}
    inputs = set(map(_identity, _inputs)) - {None}
    try:
        for path in files:
            if path.is_dir():
                raise InputError(f"{path} is a folder, so nothing was written. Choose another name.")
            if _identity(path) in inputs and path.resolve().read_bytes() != contents.pop(path):
                raise InputError(f"{path} is one of the inputs, so nothing was written. Choose another place.")
        with ExitStack() as undo:
            drafts = {}
            for path, content in contents.items():
                drafts[path] = _draft(path, content, undo)
            spares = []
            for path, draft in drafts.items():
                spares.append(_replace(path, draft, undo))
            undo.pop_all()
    except OSError as error:
        raise _refused(path, error) from None
    for spare in spares:
        _try_to(spare.unlink)


def _draft(path: Path, content: bytes, undo: ExitStack) -> Path:
    """Write the content beside its place, under a hidden name."""
    for folder in reversed(path.parents):
        if not folder.exists():
            folder.mkdir(exist_ok=True)
            undo.callback(_try_to, folder.rmdir)
    draft = path.with_name(f".hpsim-{uuid.uuid4().hex[:12]}.part")
    undo.callback(_try_to, draft.unlink)
    draft.write_bytes(content)
    return draft


def _replace(path: Path, draft: Path, undo: ExitStack) -> Path:
    """Put a draft in its place, and return the name under which the old file is kept until all are in theirs."""
    spare, is_new = draft.with_suffix(".old"), not os.path.lexists(path)
    with ExitStack() as unless_replaced:
        unless_replaced.callback(_try_to, spare.unlink)
        if not is_new:
            shutil.copy2(path, spare, follow_symlinks=False)
        draft.replace(path)
        unless_replaced.pop_all()
    undo.callback(_try_to, path.unlink if is_new else partial(spare.replace, path))
    return spare


def _try_to(tidy_up: Callable[[], object]) -> None:
    with suppress(OSError):
        tidy_up()


def _refused(path: Path, error: OSError) -> InputError:
    is_held = isinstance(error, PermissionError) or error.errno == errno.EBUSY
    if is_held and os.path.lexists(path):
        return InputError(
            f"{path} cannot be written: it is locked or protected. If it is open in Excel or another program, close "
            "it and try again, or else choose another place. Nothing was written."
        )
    return InputError(f"{path} cannot be written: {error.strerror}. Choose another place. Nothing was written.")


def _identity(path: Path) -> tuple[int, int] | None:
    """Return what is the same for all names of one file."""
    try:
        status = path.resolve().stat()
    except (OSError, RuntimeError):
        return None
    return status.st_dev, status.st_ino
