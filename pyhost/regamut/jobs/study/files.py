"""A study's two stored formats: its key, and one observer's result."""

import math
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from regamut.errors import InputError
from regamut.files.text import read_json
from regamut.limits import MAX_STUDY_CANDIDATES, MAX_STUDY_SCENES
from regamut.pages.writing import finite
from regamut.pixels import Floats
from regamut.version import __version__

KEY_SUFFIX = ".key.json"
KEY_FORMAT, RESULT_FORMAT, FORMAT_VERSION = "regamut-study-key", "regamut-study-result", 1
DISPLAY_GAMUTS = ("srgb", "p3", "rec2020")  # smallest first

_SIDES = ("left", "right")
_KINDS = {KEY_FORMAT: "a study's key", RESULT_FORMAT: "an observer's result"}


@dataclass(frozen=True)
class Scene:
    name: str
    errors: Mapping[str, Sequence[float]]  # for each metric, each candidate's figure; lower is better


@dataclass(frozen=True)
class Key:
    """What the observers must not see: which code is which candidate."""

    study: str
    title: str
    candidates: Mapping[str, str]  # names, by code
    scenes: Sequence[Scene]
    gamut: str  # of the display that the pictures need
    hdr: bool

    @property
    def trials(self) -> int:
        return len(self.scenes) * math.comb(len(self.candidates), 2)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": KEY_FORMAT,
            "version": FORMAT_VERSION,
            "regamut": __version__,
            "study": self.study,
            "title": self.title,
            "display": {"gamut": self.gamut, "hdr": self.hdr},
            "candidates": [{"code": code, "name": name} for code, name in self.candidates.items()],
            "scenes": [{"name": scene.name, "errors": finite(scene.errors)} for scene in self.scenes],
        }


@dataclass(frozen=True)
class Result:
    path: Path
    session: str
    observer: str
    simulated: bool
    fit_display: bool
    choices: Sequence[tuple[int, int, int]]  # the scene, the candidate chosen, the other


def result_header(study: str) -> dict[str, Any]:
    """The page adds the rest."""
    return {"format": RESULT_FORMAT, "version": FORMAT_VERSION, "study": study}


def read_key(path: Path) -> Key:
    damaged = InputError(f"{path} is damaged or incomplete; build the study again to get the same key")
    match _read(path, KEY_FORMAT):
        case {
            "study": str(study),
            "title": str(title),
            "display": {"gamut": str(gamut), "hdr": bool(hdr)},
            "candidates": list(candidates),
            "scenes": list(scenes),
        } if 2 <= len(candidates) <= MAX_STUDY_CANDIDATES and 1 <= len(scenes) <= MAX_STUDY_SCENES:
            try:
                names = {str(entry["code"]): _text(entry["name"]) for entry in candidates}
                found = [_scene(scene["name"], scene["errors"], len(candidates)) for scene in scenes]
            except (KeyError, TypeError, ValueError, AttributeError, OverflowError) as error:
                raise damaged from error
            if len(names) == len(candidates) and gamut in DISPLAY_GAMUTS:
                return Key(study, _text(title), names, found, gamut, hdr)
    raise damaged


def read_result(path: Path, key: Key) -> Result:
    match _read(path, RESULT_FORMAT):
        case {"study": str(study)} if study != key.study:
            raise InputError(f"{path} belongs to another study; score it with that study's key")
        case {
            "study": str(),
            "session": str(session),
            "observer": str(observer),
            "simulated": bool(simulated),
            "display": {"gamut": str(gamut), "hdr": bool(hdr)},
            "choices": list(choices),
        } if gamut in DISPLAY_GAMUTS:
            fit = DISPLAY_GAMUTS.index(gamut) >= DISPLAY_GAMUTS.index(key.gamut) and hdr >= key.hdr
            return Result(path, session, _text(observer), simulated, fit, _choices(path, choices, key))
    raise InputError(f"{path} is damaged or incomplete; use the file as the study's page saved it")


def count_wins(key: Key, results: Sequence[Result]) -> Floats:
    """Scenes × chosen × other."""
    wins = np.zeros((len(key.scenes), len(key.candidates), len(key.candidates)))
    for result in results:
        for choice in result.choices:
            wins[choice] += 1
    return wins


def _read(path: Path, wanted: str) -> object:
    match stored := read_json(path):
        case {"format": str(found), "version": int(version)} if found == wanted and version >= 1:
            if version > FORMAT_VERSION:
                raise InputError(f"{path} has format version {version}; upgrade regamut to read it")
            return stored
        case {"format": str(found)} if found == wanted:
            raise InputError(f"{path} is damaged: its version must be a whole number, such as 1")
        case {"format": str(found)} if found in _KINDS:
            raise InputError(f"{path} is {_KINDS[found]}; give the key first, and then only the results")
    raise InputError(f"{path} is not {_KINDS[wanted]}")


def _scene(name: object, errors: Mapping[str, Any], count: int) -> Scene:
    if any(len(values) != count for values in errors.values()):
        raise ValueError("a figure is missing")
    return Scene(
        _text(name),
        {metric: [math.nan if v is None else float(v) for v in values] for metric, values in errors.items()},
    )


def _choices(path: Path, stored: Sequence[object], key: Key) -> list[tuple[int, int, int]]:
    places = {code: place for place, code in enumerate(key.candidates)}
    found: dict[tuple[int, frozenset[str]], tuple[int, int, int]] = {}
    for number, choice in enumerate(stored, 1):
        match choice:
            case {"scene": int(scene), "left": str(left), "right": str(right), "chosen": str(side)} if (
                0 <= scene < len(key.scenes) and len({left, right} & places.keys()) == 2 and side in _SIDES
            ):
                chosen, other = (left, right) if side == "left" else (right, left)
                found[scene, frozenset((left, right))] = (int(scene), places[chosen], places[other])
        if len(found) != number:
            raise InputError(
                f"{path}: choice {number} is damaged or repeated; use the file as the study's page saved it"
            )
    return list(found.values())


def _text(value: object) -> str:
    """JSON can hold half a character, and control characters, which no terminal should be sent."""
    letters = unicodedata.normalize("NFC", str(value))  # one name, however its accents were typed
    return "".join(letter if letter.isprintable() else " " for letter in letters)
