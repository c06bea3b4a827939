"""The Academy's Common LUT Format, read and written by OpenColorIO."""

import re
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from xml.parsers import expat

import PyOpenColorIO as ocio

from regamut.errors import InputError, OversizeError, RegamutWarning
from regamut.limits import MAX_LUT_1D_SIZE, MAX_NESTING
from regamut.luts import steps
from regamut.luts.formats.header import LutHeader
from regamut.luts.formats.scanner import Scanner
from regamut.luts.table import Table

_DECLARATION = re.compile(r"\A(\s*+)<\?xml[^>\n]*+>")
_DECIMAL_COMMA = re.compile(r"(?<![\w.,])([0-9]++),(?=[0-9]++(?![.,]))")
_NOT_FINITE = re.compile("nan|inf", re.IGNORECASE)
_OCIO_FAULT = re.compile(r"Error is: (.+?)\.* At line \((\d+)\)|At line (\d+): (.+)", re.DOTALL)


def read(scanner: Scanner) -> list[steps.Step]:
    # The text is decoded by now, so the encoding that it declares no longer holds.
    text = _DECLARATION.sub(r"\1", scanner.raw)
    _check_structure(text, scanner.name)
    try:
        return _load(text, scanner.name)
    except InputError:
        # A comma may also part two numbers, so it is a decimal comma only if the file fails otherwise.
        with_points, commas = _DECIMAL_COMMA.subn(r"\1.", text)
        if not commas:
            raise
        return _load(with_points, scanner.name)


def _load(text: str, name: object) -> list[steps.Step]:
    remarks: list[str] = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "lut.clf")
        path.write_text(f'<?xml version="1.0" encoding="UTF-8"?>{text}\n', encoding="utf-8")
        ocio.SetLoggingFunction(remarks.append)
        try:
            processor = ocio.Config.CreateRaw().getProcessor(ocio.FileTransform(str(path)))
        except ocio.Exception as error:
            raise _refusal(str(error).replace(str(path), ""), name) from error
        except UnicodeDecodeError as error:  # its message quotes the file, and was cut inside a character
            raise _refusal(error.object.decode(errors="replace").replace(str(path), ""), name) from error
        finally:
            ocio.ResetToDefaultLoggingFunction()
            ocio.ClearAllCaches()  # or it keeps every file that it has read
    if remarks:
        remark = remarks[0].partition(": ")[2].replace(str(path), str(name)).strip()
        warnings.warn(remark, RegamutWarning, stacklevel=2)
    return list(processor.createGroupTransform())


def _refusal(message: str, name: object) -> InputError:
    found = _OCIO_FAULT.search(message)
    cause, line = (found[1] or found[4], found[2] or found[3]) if found else (message, 1)
    return InputError(f"{name}, line {line}: not a valid CLF ({' '.join(cause.split())[:200]})")


def _check_structure(text: str, name: object) -> None:
    """Refuse what is not XML, is too large, or would have OpenColorIO open other files."""
    parser = expat.ParserCreate()
    open_elements: list[str] = []

    def error(cause: str, kind: type[InputError] = InputError) -> InputError:
        return kind(f"{name}, line {parser.CurrentLineNumber}: {cause}")

    def start(element: str, attributes: dict[str, str]) -> None:
        element = element.rpartition(":")[2].upper()
        if not open_elements and element != "PROCESSLIST":
            raise error("a CLF file must begin with <ProcessList>")
        if len(open_elements) >= MAX_NESTING:
            raise error(f"elements are nested more than {MAX_NESTING} deep")
        if element == "REFERENCE":
            raise error("a CLF file cannot refer to another file; export it as one LUT")
        if element == "ARRAY":
            largest = steps.OCIO_LARGEST_CUBE if open_elements[-1].endswith("3D") else MAX_LUT_1D_SIZE
            sizes = " ".join(value for key, value in attributes.items() if key.lower() == "dim")
            if any(float(size) > largest for size in re.findall("[0-9]+", sizes)):
                raise error(f"this table of a CLF file may have {largest} points a side", OversizeError)
        # A table with an entry for each half float has some for NaN and the infinities.
        open_elements.append("HALVES" if "halfDomain" in attributes else element)

    def check_numbers(content: str) -> None:
        if open_elements[-1] == "ARRAY" and "HALVES" not in open_elements and _NOT_FINITE.search(content):
            raise error("a table holds a value that is not a finite number")

    def refuse_entity(*_: object) -> None:
        raise error("a CLF file cannot declare entities")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda _: open_elements.pop()
    parser.CharacterDataHandler = check_numbers
    parser.EntityDeclHandler = refuse_entity
    try:
        parser.Parse(text, True)
    except expat.ExpatError as fault:
        raise error(f"not valid XML ({expat.ErrorString(fault.code)}); export the LUT again") from fault


def write(table: Table, header: LutHeader) -> Iterator[str]:
    parts = table.file_steps()
    group = ocio.GroupTransform([*parts[:-1], parts[-1].transform()])
    for transform in group:
        transform.setFileOutputBitDepth(ocio.BIT_DEPTH_F32)
    metadata = group.getFormatMetadata()
    metadata.setName(header.quoted_title[1:-1])
    for line in header.lines(table.lattice.legal):
        metadata.addChildElement("Description", line)
    yield group.write("Academy/ASC Common LUT Format", ocio.Config.CreateRaw())
