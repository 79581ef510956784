"""A scenario with its files in one zip archive, as the app gives it."""

import atexit
import io
import shutil
import tempfile
import zipfile
import zlib
from functools import lru_cache
from pathlib import Path

from hpsim.errors import InputError
from hpsim.inputs.files import LARGEST_FILE_MB, read_bytes

SCENARIO = "scenario.toml"


def scenario_in(archive: Path) -> Path:
    """Return an archive's scenario. It is unpacked in a temporary folder, which stays until the program ends."""
    try:
        folder = _unpacked(read_bytes(archive))
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, NotImplementedError) as error:
        raise InputError(f"{archive} cannot be unpacked: {error}.") from None
    found = sorted(folder.rglob(SCENARIO), key=lambda path: len(path.parts)) or sorted(folder.glob("*.toml"))
    if not found or (len(found) > 1 and len(found[1].parts) == len(found[0].parts)):
        raise InputError(f"{archive} must hold one {SCENARIO}, with the files that it names.")
    return found[0]


@lru_cache(maxsize=4)
def _unpacked(content: bytes) -> Path:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(each.file_size for each in archive.infolist()) > LARGEST_FILE_MB * 1e6:
            raise zipfile.BadZipFile(f"it holds more than {LARGEST_FILE_MB} MB")
        folder = Path(tempfile.mkdtemp(prefix="hpsim-archive-"))
        atexit.register(shutil.rmtree, folder, ignore_errors=True)
        archive.extractall(folder)  # which keeps every member within the folder
    return folder
