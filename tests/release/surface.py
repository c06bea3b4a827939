"""Describes what users can call, type and set, in the form that surface.json stores."""

import argparse
import contextlib
import dataclasses
import inspect
import io
from itertools import count, takewhile
from unittest import mock

from regamut.cli.main import main


def parameters_of(function):
    """In order. What `**options` takes has no name here, and is held by calling."""
    return {
        each.name: {
            "kind": each.kind.name.lower(),
            "default": "required" if each.default is each.empty else repr(each.default),
        }
        for each in inspect.signature(function).parameters.values()
        if each.kind is not each.VAR_KEYWORD and each.name != "self" and not each.name.startswith("_")
    }


def members_of(kind):
    """Each method's parameters, and None for a field or a property."""
    fields = [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    found = {name: getattr(kind, name, None) for name in (*fields, *dir(kind)) if not name.startswith("_")}
    return {name: parameters_of(each) if callable(each) else None for name, each in found.items()}


def parser_of(command):
    """The parser that the words after `command` reach, as in "study build"."""
    parse = argparse.ArgumentParser.parse_known_args
    with (
        mock.patch.object(argparse.ArgumentParser, parse.__name__, autospec=True, side_effect=parse) as spy,
        contextlib.redirect_stdout(io.StringIO()),
        contextlib.suppress(SystemExit),
    ):
        main([*command.split(), "--help"])
    parser = spy.call_args.args[0]
    assert parser.prog.split()[1:] == command.split(), f"there is no command '{command}'"
    return parser


def arguments_of(parser):
    """By flag, or by place. Flags that the help hides are among them."""
    places = count(1)
    return {
        name: {
            "values": 1 if action.nargs is None else action.nargs,
            "required": action.required,
            "repeats": isinstance(action, argparse._AppendAction),
            "number": {int: "whole", float: "any"}.get(action.type),
            "choices": list(action.choices or ()),
        }
        for action in parser._actions
        for name in action.option_strings or [f"argument {next(places)}"]
    }


def node_parameter(description, name):
    def value(property_name, index=0):
        return description.get(f"{name}/OfxParamProp{property_name}:{index}")

    return {
        "type": description[f"{name}/type"],
        # A label only reports, so its words may change.
        "default": None if value("StringMode") == "OfxParamStringIsLabel" else value("Default"),
        "range": None if value("Min") is None else [value("Min"), value("Max")],
        "animates": bool(value("Animates")),
        "choices": list(takewhile(bool, (value("ChoiceOption", index) for index in count()))),
    }
