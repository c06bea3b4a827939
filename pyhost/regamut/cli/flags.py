"""The flags that several commands share, each declared once. A flag's `dest` is its Python keyword."""

import argparse
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from regamut.flags import flag_of


@dataclass(frozen=True)
class Flag:
    keyword: str
    metavar: str | None  # None for a switch
    help: str
    type: type = str

    def add_to(self, parser: "argparse._ActionsContainer", **more: Any) -> None:
        name, off = f"--{flag_of(self.keyword)}", self.keyword == "adapt"
        if self.metavar is None:
            action = "store_false" if off else "store_true"
            parser.add_argument(name, dest=self.keyword, action=action, default=None, help=self.help)
        else:
            parser.add_argument(
                name, dest=self.keyword, metavar=self.metavar, type=self.type, help=self.help, **more
            )


class ControlAction(argparse._StoreAction):
    """A method's control. The help leaves it to 'regamut methods'."""


_SHARED = {
    flag.keyword: flag
    for flag in (
        Flag("source", "SPACE", "the input's space (default: what it states)"),
        Flag("target", "SPACE", "the result's space"),
        Flag("source_gamut", "GAMUT", "a smaller gamut that the input keeps to"),
        Flag("target_gamut", "GAMUT", "a smaller gamut to keep the result to"),
        Flag("adapt", None, "do not adapt the white"),
        Flag("reference_white", "NITS", "SDR white (default: 203)", float),
        Flag("source_peak", "NITS", "peak of an HDR, log or linear input", float),
        Flag("target_peak", "NITS", "peak of an HDR, log or linear result", float),
        Flag("source_range", "RANGE", "full or legal: overrules the input's"),
        Flag("target_range", "RANGE", "full or legal: the output's"),
        Flag("source_matrix", "NAME", "bt601, bt709 or bt2020: overrules a video's"),
        Flag("layer", "NAME", "the EXR layer or part that is the picture"),
        Flag("ocio", "CONFIG", "take names from this config (default: $OCIO)"),
        Flag("device", "NAME", "gpu, cpu, part of a device's name, or reference"),
        Flag("frames", "LIST", "only these, as in 1001-1100 or 1-99x2,200"),
        Flag("shots", "HOW", "whole, auto, or a cut list (EDL or OTIO)"),
        Flag("analysis", "FILE", "take the shots from 'regamut analyse'", Path),
        Flag("lut", "FILE", "apply this LUT instead of a method", Path),
        Flag("depth", "DEPTH", "8, 10, 12, 16, 32, half or float"),
        Flag("resume", None, "keep the frames that an earlier run made"),
        Flag("overwrite", None, "replace outputs that exist"),
        Flag("json", None, "print the result as JSON"),
        Flag("quiet", None, "print only results, warnings and errors"),
    )
}


def add_flags(parser: "argparse._ActionsContainer", *keywords: str, **more: Any) -> None:
    for keyword in keywords:
        _SHARED[keyword].add_to(parser, **more)


def add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a still, a sequence (name.####.exr) or a video")


def given(args: argparse.Namespace, keywords: Iterable[str]) -> dict[str, Any]:
    """Those that the user gave, so that the job's own defaults hold for the rest."""
    return {name: value for name in keywords if (value := getattr(args, name, None)) is not None}
