"""Reads dist/'s macOS downloads, which cannot be run here, for faults that a Mac would refuse."""

import os
import struct
from collections.abc import Iterator
from pathlib import Path

from download import BUNDLE, SCRIPTS
from systems import OLDEST_MACOS, SYSTEMS, System
from unpacking import expect, unpack
from workshop import scratch_folder, script

# From Apple's mach-o/loader.h and mach-o/fat.h.
_THIN, _FAT = b"\xcf\xfa\xed\xfe", b"\xca\xfe\xba\xbe"
_PROCESSORS = {"x86_64": 0x01000007, "arm64": 0x0100000C}
_LOAD_DYLIB, _CODE_SIGNATURE, _BUILD_VERSION = 0x0C, 0x1D, 0x32


def _for_processor(content: bytes, processor: int) -> bytes | None:
    if content.startswith(_THIN):
        return content if struct.unpack_from("<I", content, 4)[0] == processor else None
    count = struct.unpack_from(">I", content, 4)[0]
    slices = struct.iter_unpack(">5I", content[8 : 8 + 20 * count])
    return next((content[at : at + size] for kind, _, at, size, _ in slices if kind == processor), None)


def _load_commands(content: bytes) -> Iterator[tuple[int, bytes]]:
    at = 32
    for _ in range(struct.unpack_from("<I", content, 16)[0]):
        kind, size = struct.unpack_from("<2I", content, at)
        yield kind, content[at : at + size]
        at += size


def _check_binary(path: Path, system: System, present: set[str]) -> None:
    content = _for_processor(path.read_bytes(), _PROCESSORS[system.processor])
    expect(content, f"{path} is not for {system.processor}")
    commands = list(_load_commands(content or b""))
    signed = any(kind == _CODE_SIGNATURE for kind, _ in commands)
    expect(signed or system.processor != "arm64", f"{path} has no signature")
    for kind, command in commands:
        if kind == _LOAD_DYLIB:
            needed = command[struct.unpack_from("<I", command, 8)[0] :].partition(b"\0")[0].decode()
            carried = needed.startswith("@") and Path(needed).name in present
            expect(carried or needed.startswith(("/usr/lib/", "/System/")), f"{path} needs {needed}")
        elif kind == _BUILD_VERSION:
            oldest = struct.unpack_from("<I", command, 12)[0] >> 16
            expect(oldest <= int(OLDEST_MACOS), f"{path} needs macOS {oldest}")


def _is_binary(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(4) in (_THIN, _FAT)


def main() -> None:
    for system in (system for system in SYSTEMS if system.family == "macos"):
        with scratch_folder() as scratch:
            download = unpack(system, Path(scratch))
            python = download / BUNDLE / "Contents" / "Resources" / "python"
            node = python / system.site_packages / "regamut" / "node"
            programs = [python / system.interpreter, node / "regamut-host"]
            for path in [*programs, *(download / f"{name}.command" for name in SCRIPTS)]:
                expect(os.access(path, os.X_OK), f"{path} cannot be run")
            binaries = {path for path in download.rglob("*") if path.is_file() and _is_binary(path)}
            shell = download / BUNDLE / "Contents" / "MacOS" / "Regamut.ofx"
            ours = {*programs, shell, node / "_transport.cpython-311-darwin.so"}
            expect(ours <= binaries, f"these are missing, or not for a Mac: {ours - binaries}")
            for path in binaries:
                _check_binary(path, system, {each.name for each in binaries})
        print(f"{system.name}: {len(binaries)} binaries are for {system.processor}, and find what they link")


if __name__ == "__main__":
    script(main)
