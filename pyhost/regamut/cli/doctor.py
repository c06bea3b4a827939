"""`regamut doctor`: list the devices, and test them and the node."""

import argparse
import platform
import textwrap
import warnings
from dataclasses import asdict
from pathlib import Path

from regamut.cli.console import print_json
from regamut.errors import RegamutError
from regamut.version import __version__


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--dir", type=Path, help="the plug-in folder (default: where applications look)")
    parser.add_argument("--json", action="store_true", help="print the findings as JSON")


def run(args: argparse.Namespace) -> int:
    from regamut.engine.choice import GET_OPENCL
    from regamut.engine.diagnosis import diagnose_devices
    from regamut.node.diagnosis import diagnose_node

    devices = diagnose_devices()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "No OpenCL device works")  # said once, below
        chosen, refusal = _chosen_device()
        node = diagnose_node(args.dir)
    # Most users need no node, so its absence is a fault only in a folder that was named.
    node_ok = node.ok or not (node.installed or args.dir)
    ok = node_ok and not refusal and all(device.ok for device in devices if device.name == chosen)
    if args.json:
        print_json(
            {
                "regamut": __version__,
                "ok": ok,
                "device": chosen,
                "device_fault": refusal,
                "devices": [asdict(device) for device in devices],
                "node": {"installed": node.installed, "ok": node.ok, "reason": node.reason},
            }
        )
        return 0 if ok else 1
    print(
        f"regamut {__version__}, Python {platform.python_version()}, {platform.system()} {platform.machine()}"
    )
    for device in devices:
        role = "in use" if device.name == chosen else "spare"
        print(f"{device.kind.upper()} ({role}): {device.name}, {device.driver}")
        print(f"  {'ok' if device.ok else 'FAULT'}: {device.reason}")
        if device.milliseconds is not None:
            print(f"  {device.milliseconds:.0f} ms to reduce an HD float frame")
        if device.log:
            print(textwrap.indent(device.log, "    "))
    if not any(device.ok for device in devices):
        print(f"No OpenCL device works. NumPy maps the pictures, and is far slower; {GET_OPENCL}")
    elif chosen == "reference":
        print("NumPy is in use, as REGAMUT_DEVICE asks")
    if refusal:
        print(f"FAULT: {refusal}")
    print(f"Node: {node.reason}" if node_ok else f"Node FAULT: {node.reason}")
    return 0 if ok else 1


def _chosen_device() -> tuple[str | None, str | None]:
    """Its name, or why there is none."""
    from regamut.mapper import Mapper

    try:
        return Mapper("rec2020", "rec709").device, None
    except RegamutError as error:
        return None, f"{error}; change or unset REGAMUT_DEVICE"
