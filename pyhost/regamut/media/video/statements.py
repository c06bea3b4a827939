"""A movie's colour, from all that state it: the container, the frames, a gamma atom and our own note.

The container comes first, as it does in QuickTime, and as ISO/IEC 14496-12 rules for the `colr` box.
"""

from collections.abc import Mapping
from dataclasses import astuple, dataclass, replace
from functools import cached_property

import av

from regamut.colour.curves import Curve
from regamut.colour.spaces import Space
from regamut.errors import InputError
from regamut.media.tags import cicp
from regamut.media.tags.stamp import Stamp
from regamut.media.tags.stated import StatedSpace
from regamut.media.video import ycbcr
from regamut.media.video.samples import Samples
from regamut.options import ReadOptions

RANGE_TAG = "regamut_range"  # our note of full range, in a movie that has no tag for it
_SD_LINES = 576
_NAMED_MATRICES = {"bt601": ycbcr.BT601, "bt709": ycbcr.BT709, "bt2020": ycbcr.BT2020}
_RANGE_NAMES = {ycbcr.LIMITED_RANGE: "legal", ycbcr.FULL_RANGE: "full"}


@dataclass(frozen=True)
class Tags:
    """H.273 codes, and FFmpeg's for the range. None where nothing is stated."""

    primaries: int | None
    transfer: int | None
    matrix: int | None
    levels: int | None

    @classmethod
    def of(cls, owner: av.VideoFrame | av.VideoCodecContext) -> "Tags":
        codes = owner.color_primaries, owner.color_trc, owner.colorspace
        # 0 and 3 are reserved, apart from the matrix 0, which is RGB and so says nothing of YCbCr.
        primaries, transfer, matrix = (None if code in (0, cicp.UNSPECIFIED, 3) else code for code in codes)
        return cls(primaries, transfer, matrix, owner.color_range or None)

    @classmethod
    def of_frame(cls, frame: av.VideoFrame, codec: str) -> "Tags":
        """The range is FFmpeg's invention for ProRes, whose frames have no field for it."""
        return replace(cls.of(frame), levels=None) if codec == "prores" else cls.of(frame)

    @staticmethod
    def forget(decoder: av.VideoCodecContext) -> None:
        """Else FFmpeg copies the container's tags to frames that have none of their own."""
        decoder.color_primaries = decoder.color_trc = decoder.colorspace = cicp.UNSPECIFIED
        decoder.color_range = 0


@dataclass(frozen=True)
class Statements:
    name: str
    container: Tags
    frames: Tags
    gamma: float | None
    metadata: Mapping[str, str]
    samples: Samples
    size: tuple[int, int]
    options: ReadOptions

    def at_frame(self, tags: Tags) -> "Statements":
        """For a later frame. A container that only repeats the first frame does not speak for it."""
        pairs = list(zip(astuple(self.container), astuple(self.frames), astuple(tags), strict=True))
        outer = Tags(*(None if outer == first else outer for outer, first, _ in pairs))
        return replace(self, container=outer, frames=Tags(*(now or first for _, first, now in pairs)))

    @cached_property
    def stated(self) -> StatedSpace:
        if space := cicp.space_of_curve(self._primaries, self._curve):
            return StatedSpace(space, "its video tags" + " and gamma atom" * (self._transfer is None))
        if self.samples.is_xyz:
            space = cicp.space_of_curve(cicp.XYZ, self._curve or cicp.curve_of_code(cicp.DCDM_TRANSFER))
            return StatedSpace(space, "its digital cinema profile")
        if self._noted_space:
            return StatedSpace(self._noted_space, "the note that regamut left in it")
        primaries, transfer = (code or "unspecified" for code in (self._primaries, self._transfer))
        return StatedSpace(None, f"its tags say primaries {primaries} and transfer {transfer}")

    @cached_property
    def coding(self) -> ycbcr.Coding:
        matrix = (
            ycbcr.RGB if self.samples.is_rgb else self._given_matrix or self._matrix or self._usual_matrix
        )
        if matrix != ycbcr.RGB and matrix not in ycbcr.MATRICES:
            raise InputError(
                f"{self.name} uses the H.273 matrix {matrix}, which regamut does not decode; "
                "if that tag is wrong, give --from-matrix"
            )
        return ycbcr.Coding(matrix, self.full_range or self._full_by_curve, self.samples.bits)

    @property
    def full_range(self) -> bool:
        """By the user or the tags, and not by the curve."""
        if self.options.source_range:
            return self.options.source_range == "full"
        if self.samples.is_xyz or not self._levels:
            return self.samples.is_rgb
        return self._levels == ycbcr.FULL_RANGE

    @property
    def notes(self) -> list[str]:
        notes = []
        if not (self.samples.is_rgb or self._given_matrix or self._matrix):
            matrix = _matrix_name(self._usual_matrix)
            notes.append(f"{self.name} states no YCbCr matrix; assumed {matrix} (--from-matrix sets it)")
        if self._full_by_curve:
            notes.append(
                f"This log curve is defined on the codes themselves, so {self.name} is read as full range "
                "(--from-range legal overrules that)"
            )
        elif self._noted_log and not self.options.source_range:
            levels = "full" if self.full_range else "legal"
            notes.append(f"{self.name} is read as {levels} range, as regamut wrote it (--from-range sets it)")
        elif not (self.samples.is_rgb or self.options.source_range or self._levels):
            notes.append(f"{self.name} states no range; assumed limited (video) range (--from-range sets it)")
        return notes

    @property
    def coding_warnings(self) -> list[str]:
        outer, inner, warnings = self.container, self.frames, []
        if self.samples.is_rgb and self._given_matrix:
            warnings.append(f"--from-matrix has no effect, because {self.name} holds RGB")
        if outer.matrix and inner.matrix and not (self.samples.is_rgb or self._given_matrix):
            names = (f"the {_matrix_name(tags)} matrix" for tags in (outer.matrix, inner.matrix))
            warnings += self._clash(*names, flag="--from-matrix")
        if outer.levels and inner.levels and not (self.options.source_range or self._full_by_curve):
            names = (f"{_RANGE_NAMES[levels]} range" for levels in (outer.levels, inner.levels))
            warnings += self._clash(*names, flag="--from-range")
        return warnings

    @property
    def space_warnings(self) -> list[str]:
        """For a user who has not named the space."""
        primaries, frames = self._primaries, self.frames
        taken = _space_name(primaries, self._transfer, self._curve)
        own = cicp.curve_of_code(frames.transfer) if frames.transfer else self._curve
        other = _space_name(frames.primaries or primaries, frames.transfer or self._transfer, own)
        warnings = self._clash(taken, other, flag="--from")
        if self.gamma and self._transfer and cicp.curve_of_gamma(self.gamma) != self._curve:
            warnings.append(
                f"{self.name} states {taken} in its tags but gamma {self.gamma:.3g} in its gamma atom; "
                "the tags are taken (--from overrules that)"
            )
        return warnings

    def _clash(self, outer: str, inner: str, *, flag: str) -> list[str]:
        if outer == inner:
            return []
        return [
            f"{self.name} states {outer} in its container but {inner} in its frames; "
            f"the container's is taken ({flag} overrules that)"
        ]

    @property
    def _primaries(self) -> int | None:
        return self.container.primaries or self.frames.primaries

    @property
    def _transfer(self) -> int | None:
        """None too where a gamma atom speaks for a container that names no transfer."""
        return self.container.transfer or (None if self._atoms_curve else self.frames.transfer)

    @property
    def _atoms_curve(self) -> Curve | None:
        return cicp.curve_of_gamma(self.gamma) if self.gamma else None

    @property
    def _curve(self) -> Curve | None:
        return cicp.curve_of_code(self._transfer) if self._transfer else self._atoms_curve

    @property
    def _matrix(self) -> int | None:
        return self.container.matrix or self.frames.matrix

    @property
    def _given_matrix(self) -> int | None:
        return _NAMED_MATRICES.get(self.options.source_matrix or "")

    @property
    def _usual_matrix(self) -> int:
        width, height = self.size
        by_size = ycbcr.BT601 if height <= _SD_LINES and width < 1280 else ycbcr.BT709
        return {1: ycbcr.BT709, 9: ycbcr.BT2020}.get(self._primaries or 0, by_size)

    @property
    def _levels(self) -> int | None:
        noted = self.metadata.get(RANGE_TAG) == "full"
        return ycbcr.FULL_RANGE if noted else self.container.levels or self.frames.levels

    @property
    def _full_by_curve(self) -> bool:
        known = self.options.source_range or self.full_range or self._noted_log
        return self.options.range_by_curve and not known

    @property
    def _noted_log(self) -> bool:
        """Then the range is as we wrote it, which for the first release was legal."""
        return bool(self._noted_space and self._noted_space.curve.defined_on_codes)

    @cached_property
    def _noted_space(self) -> Space | None:
        """Unless the tags have been changed since we wrote them."""
        stamp = next(filter(None, map(Stamp.parse, self.metadata.values())), None)
        space = stamp.space if stamp else None
        tags = tuple(code or cicp.UNSPECIFIED for code in (self._primaries, self._transfer))
        return space if cicp.codes_of_space(space) == tags else None


def _matrix_name(code: int) -> str:
    return ycbcr.MATRICES[code][0] if code in ycbcr.MATRICES else f"H.273 code {code}"


def _space_name(primaries: int | None, transfer: int | None, curve: Curve | None) -> str:
    space = cicp.space_of_curve(primaries, curve)
    return str(space or f"primaries {primaries or 'unspecified'} with transfer {transfer or 'unspecified'}")
