"""The sizes that regamut accepts. Each is checked before anything that large is allocated."""

from regamut.errors import InputError

MAX_PICTURE_SIDE = 16384
MAX_PICTURE_SAMPLES = 8 * MAX_PICTURE_SIDE**2  # in all the channels and parts of one file
MAX_FRAMES = 1_000_000
MAX_TEXT_BYTES = 16 << 20
MAX_NESTING = 64
MAX_COMPARED_FRAMES = 500
MAX_STUDY_SCENES = 200
MAX_STUDY_CANDIDATES = 24
MAX_PAGE_PIXELS = 128_000_000  # in all the pictures of a page; browsers fail on a text of 512 MB
MAX_LUT_SIZE = 256  # points on each axis of a 3D LUT that is read
MAX_LUT_1D_SIZE = 1 << 18
MAX_LUT_BYTES = 640 << 20


def check_picture_size(width: int, height: int, name: object = "the picture") -> None:
    if not (1 <= width <= MAX_PICTURE_SIDE and 1 <= height <= MAX_PICTURE_SIDE):
        raise InputError(f"{name} is {width}x{height}; each side must be 1 to {MAX_PICTURE_SIDE} pixels")
