"""The timeline inside an OpenTimelineIO bundle (.otioz). Its media are never unpacked."""

import zipfile
import zlib
from pathlib import Path

from regamut.errors import InputError
from regamut.files.text import decode_text
from regamut.limits import MAX_TEXT_BYTES

_TIMELINE = "content.otio"


def is_bundle(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(4) == b"PK\x03\x04"
    except OSError:
        return False


def read_bundle(path: Path) -> str:
    try:
        with zipfile.ZipFile(path) as bundle:
            entry = _timeline_entry(bundle, path)
            with bundle.open(entry) as file:
                data = file.read(MAX_TEXT_BYTES + 1)  # The size that it states may be a lie.
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, NotImplementedError, ValueError) as error:
        raise InputError(f"{path} is a bundle that is cut short or damaged; export it again") from error
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"the timeline in {path} is larger than the limit of {MAX_TEXT_BYTES >> 20} MiB")
    return decode_text(data, path, has_names=True)


def _timeline_entry(bundle: zipfile.ZipFile, path: Path) -> zipfile.ZipInfo:
    """One that was zipped by hand has it inside a folder."""
    found = [each for each in bundle.infolist() if each.filename.split("/")[-1] == _TIMELINE]
    found = [each for each in found if each.filename == _TIMELINE] or found
    if len(found) != 1:
        raise InputError(
            f"{path} is a zip file without exactly one {_TIMELINE}; export an .otioz or an .otio"
        )
    # With bzip2 and LZMA, zipfile unpacks without bound, whatever it is asked for.
    if found[0].flag_bits & 1 or found[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{path} is encrypted or not packed with deflate; unpack it, and name {_TIMELINE}")
    return found[0]
