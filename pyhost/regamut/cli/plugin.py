"""`regamut plugin`: install or remove the OpenFX node."""

import argparse
from pathlib import Path

from regamut.cli.console import note
from regamut.node import bundle


def configure(parser: argparse.ArgumentParser) -> None:
    actions = parser.add_subparsers(title="actions", dest="action", metavar="ACTION", required=True)
    install = actions.add_parser("install", help="install the node, or renew it", allow_abbrev=False)
    install.add_argument(
        "--dir", type=Path, default=bundle.STANDARD_FOLDER, help="the plug-in folder (default: %(default)s)"
    )
    install.add_argument("--device", metavar="NAME", help="the OpenCL device, as for 'regamut map'")
    uninstall = actions.add_parser("uninstall", help="remove the node", allow_abbrev=False)
    uninstall.add_argument(
        "--dir", type=Path, help="the plug-in folder (default: where applications find it)"
    )


def run(args: argparse.Namespace) -> int:
    if args.action == "install":
        _install(args.dir, args.device)
    elif found := bundle.find_bundle(args.dir):
        bundle.uninstall(found)
        note(f"Removed {found}")
    else:
        note(f"The node is not installed in {args.dir or ', '.join(map(str, bundle.search_folders()))}")
    return 0


def _install(folder: Path, device: str | None) -> None:
    if device is not None:
        from regamut.mapper import Mapper

        Mapper("rec709", "p3-d65", device=device)  # Refuses a name that no device has.
    installed = bundle.install(folder, device)
    note(f"Installed {installed}")
    if installed.parent not in bundle.search_folders():
        note(f"Applications will find it only if OFX_PLUGIN_PATH includes {installed.parent}")
    elif (first := bundle.find_bundle()) != installed:
        note(f"Applications may find {first} first; 'regamut plugin uninstall' removes that one")
    note("Restart the application to load it. 'regamut doctor' tests it.")
