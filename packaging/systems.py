"""The systems that regamut is built for, and all that differs between them."""

from dataclasses import dataclass, replace

from workshop import MINGW, PYTHON_VERSION

OLDEST_GLIBC = "2.28"  # Rocky Linux 8
OLDEST_MACOS = "14"  # PyAV has no wheel for an older one on Apple silicon.


@dataclass(frozen=True)
class System:
    name: str  # in the download's name
    family: str
    needs: str  # for the user
    conda_platform: str
    uv_platform: str
    wheel_tag: str
    ofx_folder: str
    archive: str
    launcher: str  # its template in shipped/
    script_suffix: str  # the one that a double click runs
    processor: str = "x86_64"
    toolchain: str | None = None  # in plugin/toolchains/
    programs: tuple[str, ...] = ()  # which the build machine must have
    has_pocl: bool = False
    # Paths in the private Python.
    interpreter: str = "bin/python3"
    library: str = f"lib/python{PYTHON_VERSION}"
    shared_libraries: str = "lib"

    @property
    def site_packages(self) -> str:
        return f"{self.library}/site-packages"


LINUX = System(
    name="linux",
    family="linux",
    needs=f"Linux on an Intel or AMD processor, with glibc {OLDEST_GLIBC} (Rocky Linux 8) or later",
    conda_platform="linux-64",
    uv_platform=f"x86_64-manylinux_{OLDEST_GLIBC.replace('.', '_')}",
    wheel_tag=f"manylinux_{OLDEST_GLIBC.replace('.', '_')}_x86_64",
    ofx_folder="Linux-x86-64",
    archive=".tar",
    launcher="linux.sh",
    script_suffix=".sh",
    has_pocl=True,
)
WINDOWS = System(
    name="windows",
    family="windows",
    needs="Windows 10 or later on an Intel or AMD processor",
    conda_platform="win-64",
    uv_platform="x86_64-pc-windows-msvc",
    wheel_tag="win_amd64",
    ofx_folder="Win64",
    archive=".zip",
    launcher="windows.bat",
    script_suffix=".bat",
    toolchain="mingw.cmake",
    programs=(MINGW,),
    interpreter="python.exe",
    library="Lib",
    shared_libraries="DLLs",
)
APPLE_SILICON = System(
    name="macos-apple-silicon",
    family="macos",
    needs=f"a Mac with Apple silicon and macOS {OLDEST_MACOS} or later",
    conda_platform="osx-arm64",
    uv_platform="aarch64-apple-darwin",
    wheel_tag="macosx_11_0_arm64",
    ofx_folder="MacOS",
    archive=".zip",
    launcher="macos.sh",
    script_suffix=".command",
    processor="arm64",
    toolchain="zig-macos.cmake",
)
INTEL_MAC = replace(
    APPLE_SILICON,
    name="macos-intel",
    needs=f"a Mac with an Intel processor and macOS {OLDEST_MACOS} or later",
    conda_platform="osx-64",
    uv_platform="x86_64-apple-darwin",
    wheel_tag="macosx_11_0_x86_64",
    processor="x86_64",
)
SYSTEMS = (LINUX, WINDOWS, APPLE_SILICON, INTEL_MAC)
