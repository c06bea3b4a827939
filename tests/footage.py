"""Small pictures and videos for the tests, made and read back without regamut."""

import struct
from fractions import Fraction

import av
import numpy as np
import OpenImageIO as oiio

SAME = ("--from", "rec709", "--to", "rec709", "--method", "clip", "--device", "reference")
WIDEN = ("--from", "rec709", "--to", "rec2020", "--method", "clip", "--device", "reference")
BT709 = {"colorspace": 1, "color_range": 1, "color_primaries": 1, "color_trc": 1}
BT2100 = {"colorspace": 9, "color_range": 1, "color_primaries": 9, "color_trc": 16}
TAGS = BT709.keys()
_TYPES = {"uint8": "uint8", "uint16": "uint16", "float16": "half", "float32": "float"}


def noise(height=8, width=12, channels=3, dtype="uint16", seed=0):
    values = np.random.default_rng(seed).random((height, width, channels))
    return (values * np.iinfo(dtype).max if dtype[0] == "u" else values).astype(dtype)


def spec_for(pixels, attributes=None, **fields):
    spec = oiio.ImageSpec(pixels.shape[1], pixels.shape[0], pixels.shape[2], _TYPES[pixels.dtype.name])
    for name, value in fields.items():
        setattr(spec, name, value)
    for name, value in (attributes or {}).items():
        spec.attribute(name, *value) if isinstance(value, tuple) else spec.attribute(name, value)
    return spec


def write_still(path, pixels, attributes=None, **fields):
    path.parent.mkdir(exist_ok=True)
    file = oiio.ImageOutput.create(str(path))
    assert file.open(str(path), spec_for(pixels, attributes, **fields)), file.geterror()
    assert file.write_image(np.ascontiguousarray(pixels)) and file.close()
    return path


def read_still(path, part=0, level=0):
    """The pixels as stored, and the header."""
    config = oiio.ImageSpec()
    config["oiio:UnassociatedAlpha"] = 1
    file = oiio.ImageInput.open(str(path), config)
    assert file and file.seek_subimage(part, level), oiio.geterror()
    spec = file.spec()
    pixels = file.read_image(part, level, 0, spec.nchannels, spec.format)
    file.close()
    return pixels, spec


def write_sequence(folder, numbers, suffix="dpx", attributes=None, height=8, width=12):
    for number in numbers:
        pixels = noise(height, width, seed=abs(number))
        write_still(folder / f"shot.{number:04}.{suffix}", pixels, attributes)
    return folder / f"shot.####.{suffix}"


def sequence_pixels(folder):
    """By name, for everything in the folder, hidden files too."""
    return {path.name: read_still(path)[0].tobytes() for path in folder.iterdir()}


def write_video(
    path,
    colours,
    layout="yuv444p",
    codec=None,
    size=(32, 16),
    rate=24,
    times=None,
    sound=None,
    prepare=None,
    options=None,
    **tags,
):
    """A frame for each triple of plane codes, which are numbers or arrays. `times` are in milliseconds."""
    if codec is None:  # without loss
        codec, options = ("libx264", {"qp": "0"}) if path.suffix == ".mov" else ("ffv1", None)
    with av.open(str(path), "w") as output:
        tick = Fraction(1, 1000) if times else 1 / Fraction(rate)
        stream = output.add_stream(codec, rate, options, time_base=tick)
        stream.width, stream.height, stream.pix_fmt = *size, layout
        for name, value in tags.items():
            setattr(stream.codec_context, name, value)
        track = output.add_stream(sound, 48000, layout="mono") if sound else None
        if prepare:
            prepare(output, stream)
        for number, colour in enumerate(colours):
            frame = av.VideoFrame(*size, layout)
            for plane, code in zip(frame.planes, colour, strict=True):
                samples = np.frombuffer(plane, "u2" if layout.endswith("le") else "u1").reshape(
                    plane.height, -1
                )
                samples[:, : np.shape(code)[1] if np.ndim(code) else None] = code
            for name in TAGS & tags.keys():
                setattr(frame, name, tags[name])
            frame.pts, frame.time_base = times[number] if times else number, tick
            output.mux(stream.encode(frame))
        output.mux(stream.encode(None))
        if track:
            for start in range(0, int(48000 * len(colours) / rate), 500):
                ramp = np.arange(start, start + 500).astype("i2")[None]
                samples = av.AudioFrame.from_ndarray(ramp, "s16", "mono")
                samples.rate, samples.pts = 48000, start
                output.mux(track.encode(samples))
            output.mux(track.encode(None))
    return path


def add_atom(path, kind, body):
    """To the description of a QuickTime file's first track, before its other atoms."""
    data = bytearray(path.read_bytes())
    place = data.rindex(b"moov") - 4
    for parent in (b"moov", b"trak", b"mdia", b"minf", b"stbl", b"stsd", None):
        place = data.index(parent, place) - 4 if parent else place + 16
        struct.pack_into(">I", data, place, int.from_bytes(data[place : place + 4]) + 8 + len(body))
    data[place + 86 : place + 86] = struct.pack(">I4s", 8 + len(body), kind) + body
    path.write_bytes(data)
    return path


def overwrite_after(path, mark, offset, new):
    """The bytes that lie `offset` from the end of each `mark`."""
    first, *rest = path.read_bytes().split(mark)
    assert rest
    path.write_bytes(mark.join([first, *(part[:offset] + new + part[offset + len(new) :] for part in rest)]))
    return path


def plane_codes(frame):
    kind = "u2" if frame.format.name.endswith("le") else "u1"
    return np.array([np.frombuffer(p, kind).reshape(p.height, -1)[:, : p.width] for p in frame.planes])


def greys(count):
    return [(20 + 4 * number, 128, 128) for number in range(count)]


def video_frames(path):
    with av.open(str(path)) as container:
        return list(container.decode(video=0))


def centre_codes(frame):
    kind = "u2" if frame.format.name.endswith("le") else "u1"
    planes = [(np.frombuffer(p, kind).reshape(p.height, -1), p) for p in frame.planes]
    return [int(codes[plane.height // 2, plane.width // 2]) for codes, plane in planes]


def sound_packets(path):
    with av.open(str(path)) as container:
        return [(p.pts * p.time_base, bytes(p)) for p in container.demux(audio=0) if p.size]
