"""Made surface.json. It is only ever run on the release, commit 1c02cfc: never to make a failing test pass.

From tests/, with the Python of a checkout of that commit: python -m release.make_surface
"""

import json
import tempfile
from pathlib import Path

import regamut
from node.rig import Rig
from regamut.colour.spaces import _CURVES, _SPELLINGS
from regamut.methods.registry import METHODS
from release.surface import arguments_of, members_of, node_parameter, parameters_of, parser_of


def python_name(thing):
    if not isinstance(thing, type):
        return {"parameters": parameters_of(thing)}
    if issubclass(thing, Exception):
        return {"bases": [base.__name__ for base in thing.__mro__[1:]]}
    return {"parameters": parameters_of(thing), "members": members_of(thing)}


def commands(command=""):
    arguments = arguments_of(parser_of(command))
    found = {command: arguments}
    for word in arguments.get("argument 1", {}).get("choices", ()):
        found |= commands(f"{command} {word}".strip())
    return found


def method(entry):
    controls = {
        each.name: {
            "default": each.default,
            "accepts": getattr(each, "choices", None) or [each.lowest, each.highest],
        }
        for each in entry.controls
    }
    return {
        "directions": [each for each in ("extend", "reduce") if entry.supports(each)],
        "controls": controls,
    }


def spaces():
    names = [*_SPELLINGS, *(f"rec2020:{curve}" for curve in (*_CURVES, "gamma1", "gamma2.35", "gamma4"))]
    names += ["Rec.709", "P3D65", "0.67,0.32,0.25,0.68,0.15,0.05,0.3127,0.329:gamma2.2"]
    return {name: regamut.Mapper(name, name, device="reference").options["source"] for name in names}


def node():
    with tempfile.TemporaryDirectory() as folder, Rig(Path(folder), device="reference") as rig:
        description = rig.start().description
    kinds = {key.removesuffix("/type"): kind for key, kind in description.items() if key.endswith("/type")}
    names = [name for name, kind in kinds.items() if kind not in ("OfxParamTypeGroup", "OfxParamTypePage")]
    return {name: node_parameter(description, name) for name in names}


def laid_out(value, levels):
    """As JSON, with one line for each entry that lies `levels` deep."""
    if not (levels and value and isinstance(value, dict)):
        return json.dumps(value)
    entries = ",\n".join(f"{json.dumps(key)}: {laid_out(each, levels - 1)}" for key, each in value.items())
    return "{\n " + entries.replace("\n", "\n ") + "\n}"


if __name__ == "__main__":
    surface = {
        "python": {name: python_name(getattr(regamut, name)) for name in regamut.__all__},
        "commands": commands(),
        "methods": {name: method(entry) for name, entry in METHODS.items()},
        "spaces": spaces(),
        "node": node(),
    }
    Path(__file__).with_name("surface.json").write_text(laid_out(surface, 3) + "\n")
