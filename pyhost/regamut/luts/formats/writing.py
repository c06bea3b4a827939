"""Writing a baked table in any format."""

from pathlib import Path

from regamut.errors import InputError
from regamut.files.atomic import atomic_output
from regamut.luts.formats.header import LutHeader
from regamut.luts.formats.registry import FORMATS, find_format
from regamut.luts.lattice import Lattice
from regamut.luts.table import Table


def check_format(path: Path, lattice: Lattice, linear_output: bool) -> None:
    """Refuse a table that the format of `path` cannot carry."""
    format_ = find_format(path)
    if lattice.linear_top is not None and not format_.has_shaper:
        others = ", ".join(name for name, other in FORMATS.items() if other.has_shaper)
        raise InputError(f"{path}: linear input needs a shaper, which this format lacks; use one of {others}")
    if linear_output and not format_.has_floats:
        raise InputError(f"{path}: linear output would band in this format's 12 bits; write a .cube instead")
    if lattice.size < format_.smallest_size:
        raise InputError(f"{path}: this format needs a size of at least {format_.smallest_size}")


def write_lut(path: Path, table: Table, header: LutHeader, *, overwrite: bool = True) -> None:
    check_format(path, table.lattice, table.linear_output)
    with (
        atomic_output(path, overwrite=overwrite) as partial,
        partial.open("w", encoding="ascii", newline="\n") as file,
    ):
        file.writelines(find_format(path).write(table, header))
