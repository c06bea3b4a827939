"""Writes the shell's table of controls from regamut/node/controls.py: generate_controls.py OUTPUT.cpp"""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "pyhost"))

from regamut.node.controls import CONTROLS, Parameter


def literal(text: str) -> str:
    plain = range(ord(" "), ord("~") + 1)
    codes = (
        chr(code) if code in plain and code not in b'"\\?' else f"\\{code:03o}" for code in text.encode()
    )
    return f'"{"".join(codes)}"'


def row(control: Parameter) -> str:
    number, text = (0, control.initial) if isinstance(control.initial, str) else (control.initial, "")
    cells = [
        f"Kind::{control.kind}",
        f"Role::{control.role}",
        *map(literal, (control.name, control.label, control.group, control.hint, control.marks)),
        *(repr(float(value)) for value in (number, control.lowest, control.highest)),
        literal(text),
        f"{{{', '.join(map(literal, control.options.values()))}}}",
    ]
    return f"        {{{', '.join(cells)}}},\n"


Path(sys.argv[1]).write_text(
    "// Made by generate_controls.py.\n"
    '#include "shell/controls.h"\n\n'
    "const std::vector<regamut::Control>& regamut::controls() {\n"
    f"    static const std::vector<Control> table{{\n{''.join(map(row, CONTROLS))}    }};\n"
    "    return table;\n"
    "}\n"
)
