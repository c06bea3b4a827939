"""The one place that reads users' text files, whatever their encoding and line ends."""

import codecs
import json
import re
import warnings
from pathlib import Path
from typing import Any

from regamut.errors import InputError, RegamutWarning
from regamut.limits import MAX_NESTING, MAX_TEXT_BYTES

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_AS_WINDOWS_1252 = "regamut-windows-1252"
_JSON_TOKEN = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)


def read_text(path: Path, max_bytes: int = MAX_TEXT_BYTES, *, has_names: bool = False) -> str:
    """The file's text, with no byte-order mark and with "\\n" ending each line.

    With `has_names`, its words reach the output, so a guess at their encoding gets a warning.
    """
    try:
        too_large = path.stat().st_size > max_bytes
        with path.open("rb") as file:
            data = b"" if too_large else file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    if too_large or len(data) > max_bytes:
        raise InputError(f"{path} is larger than the limit of {max_bytes >> 20} MiB for this kind of file")
    return decode_text(data, path, has_names=has_names)


def decode_text(data: bytes, name: object, *, has_names: bool = False) -> str:
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{name} is cut short or is not valid {encoding}; save it as UTF-8") from error
        if b"\0" in data.rstrip(b"\x1a\0"):
            raise InputError(f"{name} is not a text file") from error
        # Keywords and numbers are ASCII in every legacy code page; only names can come out wrong.
        text = data.decode("utf-8", _AS_WINDOWS_1252)
        if has_names:
            line = len(data[: error.start + 1].splitlines())
            guess = "was read as Windows-1252; save the file as UTF-8 if names look wrong"
            warnings.warn(
                f"{name}, line {line}: text that is not UTF-8 {guess}", RegamutWarning, stacklevel=2
            )
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_json(path: Path, max_bytes: int = MAX_TEXT_BYTES) -> Any:
    return parse_json(read_text(path, max_bytes), path)


def parse_json(text: str, name: object) -> Any:
    depth = 0
    for token in _JSON_TOKEN.finditer(text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > MAX_NESTING:
            raise InputError(f"{name} is nested more than {MAX_NESTING} deep")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{name}, line {error.lineno}: not valid JSON ({error.msg})") from error
    except ValueError as error:
        raise InputError(f"{name} holds a number with too many digits") from error


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    """Only the bytes that are not UTF-8, so that one stray byte spoils no other name."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_AS_WINDOWS_1252, _as_windows_1252)


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte of its first ASCII character.
    if len(data) >= 2 and (data[0] == 0) != (data[1] == 0):
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return None
