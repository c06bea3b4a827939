"""What is compared: methods, the LUT baked from the first of them, and the user's own LUTs."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from regamut.analysis import ShotAnalysis
from regamut.colour.conversion import Conversion
from regamut.colour.spec import SideSpec
from regamut.errors import InputError
from regamut.flags import control_name
from regamut.jobs.compare.footage import Footage, Sample, display_name, transformed
from regamut.luts.fit.fitting import LutFit
from regamut.luts.formats.reading import read_lut
from regamut.luts.lut import Lut
from regamut.methods.registry import DEFAULT_METHOD, METHODS, find_method
from regamut.options import JobOptions
from regamut.pixels import Floats
from regamut.transform import Transform, TransformSpec

DEFAULT_METHODS = (DEFAULT_METHOD, "clip")
BAKED_SIZE = 33

# From a frame in the source space to light, as `Footage` means it.
Rendering: TypeAlias = Callable[[Floats], Floats]
Names: TypeAlias = str | Sequence[str]
Paths: TypeAlias = str | Path | Sequence[str | Path]


@dataclass(frozen=True)
class Candidate:
    name: str
    kind: str  # "method", "baked" or "lut"
    description: str
    settings: Mapping[str, Any]
    # Does what needs the whole shot, once the frames have been read.
    prepare: Callable[[Sequence[Sample]], Rendering]


class Lineup:
    """The choice of candidates. A control of `options` goes to each method that has it."""

    def __init__(
        self,
        methods: Names,
        luts: Paths,
        baked: bool,
        lut_source: str | None,
        lut_target: str | None,
        options: JobOptions,
    ) -> None:
        words = methods.split(",") if isinstance(methods, str) else methods
        self._methods = list(dict.fromkeys(word.strip().lower() for word in words if word.strip()))
        self.lut_paths = as_paths(luts)
        self._luts = [read_lut(path) for path in self.lut_paths]
        self._baked, self._lut_spaces = baked, (options.named(lut_source), options.named(lut_target))
        if not self._luts and any(self._lut_spaces):
            raise InputError("--lut-from and --lut-to describe a LUT; name one with --lut")
        if options.method is not None:
            raise InputError("several methods are compared; name them with --methods")
        self._controls, self._device = options.controls, options.device

    def candidates(self, footage: Footage) -> list[Candidate]:
        """Checks every setting, and reads no frame."""
        transforms = {word: self._transform(word, footage) for word in self._method_words(footage)}
        for name in self._controls:
            if not any(name in transform.settings for transform in transforms.values()):
                raise InputError(
                    f"none of the chosen methods has a control {control_name(name)!r}; see --methods"
                )
        found = [_method(word, transform, footage) for word, transform in transforms.items()]
        if self._baked and found:
            found.insert(1, _baked(found[0].name, transforms[found[0].name], footage))
        names = distinct([display_name(path) for path in self.lut_paths])
        found += [self._lut(name, lut, footage) for name, lut in zip(names, self._luts, strict=True)]
        if not found:
            raise InputError("there is nothing to compare; name a method with --methods or a LUT with --lut")
        return found

    def _method_words(self, footage: Footage) -> list[str]:
        suitable = [name for name, method in METHODS.items() if method.supports(footage.conversion.direction)]
        groups = {"all": suitable, "none": []}
        return list(dict.fromkeys(name for word in self._methods for name in groups.get(word, [word])))

    def _transform(self, word: str, footage: Footage) -> Transform:
        """`word` is NAME or NAME:CONTROL=VALUE:CONTROL=VALUE…"""
        name, *settings = word.split(":")
        method = find_method(name)
        controls = {
            own.name: self._controls[own.name] for own in method.controls if own.name in self._controls
        }
        for setting in settings:
            control, equals, value = setting.partition("=")
            if not equals:
                raise InputError(f"cannot read the method {word!r}; write it as in vision:strength=0.5")
            controls[control.replace("-", "_")] = _number_or_word(value)
        return Transform(TransformSpec(footage.conversion.spec, name, tuple(controls.items()), self._device))

    def _lut(self, name: str, lut: Lut, footage: Footage) -> Candidate:
        own, (takes, gives) = footage.conversion.spec, self._lut_spaces
        inward = own.between(target=SideSpec.of(takes)) if takes else None
        feed = Transform(TransformSpec(inward, "clip", device=self._device)) if inward else None
        back = Conversion(
            own.between(source=SideSpec.of(gives, peak=own.target.peak) if gives else own.target)
        )

        def render(signal: Floats) -> Floats:
            result = lut.apply(feed.apply(signal) if feed else signal)
            return transformed(back.source.decode(result), back.matrix)

        spaces = {"source": str((inward.target if inward else own.source).space)}
        spaces["target"] = str(back.source.space)
        description = f"A LUT, taken to go from {spaces['source']} to {spaces['target']}."
        return Candidate(name, "lut", description, spaces, lambda _: render)


def as_paths(given: Paths) -> list[Path]:
    return [Path(given)] if isinstance(given, str | Path) else [Path(path) for path in given]


def distinct(names: Sequence[str]) -> list[str]:
    """Files of one name from several folders are numbered in order."""
    counts = Counter(names)
    return [
        f"{name} ({names[:place].count(name) + 1})" if counts[name] > 1 else name
        for place, name in enumerate(names)
    ]


def _method(name: str, transform: Transform, footage: Footage) -> Candidate:
    def render(shot: ShotAnalysis, signal: Floats) -> Floats:
        result = transform.apply(signal, shot, pixel_aspect=footage.pixel_aspect)
        return footage.conversion.target.decode(result)

    settings = ", ".join(
        f"{control} {value:g}" if isinstance(value, float) else f"{control} {value}"
        for control, value in transform.settings.items()
    )
    description = transform.method.summary + (f" ({settings})." if settings else ".")
    return Candidate(
        name,
        "method",
        description,
        transform.options,
        lambda samples: partial(render, _analysed(transform, samples)),
    )


def _baked(name: str, transform: Transform, footage: Footage) -> Candidate:
    def prepare(samples: Sequence[Sample]) -> Rendering:
        fit = LutFit(transform, BAKED_SIZE, _analysed(transform, samples), pixel_aspect=footage.pixel_aspect)
        for sample in samples:
            fit.add(sample.signal)
        table = fit.solve()
        return lambda signal: footage.conversion.target.decode(table.apply(signal))

    description = f"A {BAKED_SIZE}-point LUT, fitted to the result of {name} on these same frames."
    return Candidate(
        f"{name}, baked", "baked", description, {**transform.options, "size": BAKED_SIZE}, prepare
    )


def _analysed(transform: Transform, samples: Sequence[Sample]) -> ShotAnalysis:
    return transform.analyse_shot(sample.signal for sample in samples)


def _number_or_word(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text
