"""The text of a page and of the files beside it. Users' names stay text in each."""

import csv
import io
import json
import math
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from importlib.resources import files
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from regamut.errors import InputError
from regamut.files.atomic import atomic_output, check_output
from regamut.version import __version__

_FORMULA_STARTS = ("=", "+", "-", "@")


def render_page(template: str, **values: object) -> str:
    """With its styles and scripts inside it."""
    environment = Environment(
        loader=PackageLoader(__package__), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    return environment.get_template(template).render(asset=_asset, version=__version__, **values)


def csv_text(rows: Iterable[Sequence[object]]) -> str:
    """The byte-order mark makes Excel read it as UTF-8."""
    stream = io.StringIO()
    csv.writer(stream).writerows([_csv_cell(cell) for cell in row] for row in rows)
    return f"\ufeff{stream.getvalue()}"


def json_text(values: object) -> str:
    return json.dumps(values, indent=1, allow_nan=False) + "\n"


def finite(values: Any) -> Any:
    """With null for each NaN and infinity, which JSON lacks."""
    if isinstance(values, dict):
        return {key: finite(value) for key, value in values.items()}
    if isinstance(values, list):
        return [finite(value) for value in values]
    return None if isinstance(values, float) and not math.isfinite(values) else values


def page_files(page: Path, suffixes: Sequence[str], inputs: Sequence[Path], overwrite: bool) -> list[Path]:
    """The page and the files beside it, once it is known that all may be written."""
    if page.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{page} is to be a web page; end its name in .html")
    paths = [page, *(page.with_suffix(suffix) for suffix in suffixes)]
    for path in paths:
        check_output(path, inputs, overwrite=overwrite)
    return paths


def write_files(paths: Sequence[Path], texts: Sequence[str], overwrite: bool) -> None:
    """None takes its name until all are written."""
    with ExitStack() as stack:
        for path, text in zip(paths, texts, strict=True):
            partial = stack.enter_context(atomic_output(path, overwrite=overwrite))
            partial.write_bytes(text.encode("utf-8", "replace"))


def _asset(name: str) -> Markup:
    return Markup((files(__package__) / "static" / name).read_text(encoding="utf-8"))


def _csv_cell(cell: object) -> object:
    if isinstance(cell, str) and cell.lstrip().startswith(_FORMULA_STARTS):
        return f"'{cell}"  # or a spreadsheet would run it
    return None if isinstance(cell, float) and math.isnan(cell) else cell
