"""`regamut spaces`."""

import argparse

from regamut.cli.console import print_json
from regamut.cli.flags import add_flags
from regamut.colour.names import CURVE_NAMES, GAMUT_NAMES

_ENDING = """
Any curve goes with any gamut, as in p3-d65:pq, and a gamma may be from 1 to 4.
In an EXR, a name with no curve means linear light. These are taken too:
  Resolve's names         "Rec.709 Gamma 2.4", "DaVinci WG/Intermediate"
  OpenColorIO's names     "ARRI LogC4", "ACES - ACEScg", and your own config's
  Color Interop IDs       lin_ap1_scene, pq_rec2020_display
  colour-science's names  "Adobe RGB (1998)"
  A measured display      xr,yr,xg,yg,xb,yb,xw,yw:CURVE"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="a name for a space, to see how it is taken")
    add_flags(parser, "ocio", "json")


def run(args: argparse.Namespace) -> int:
    if args.name is not None:
        _explain(args.name, args.ocio, args.json)
    elif args.json:
        gamuts = [
            {"name": name, "usual_curve": curve, "other_names": others}
            for name, (curve, *others) in GAMUT_NAMES.items()
        ]
        curves = [{"name": name, "other_names": others} for name, others in CURVE_NAMES.items()]
        print_json({"version": 1, "gamuts": gamuts, "curves": curves})
    else:
        print(f"{'GAMUT':14}{'usual curve':22}other names")
        for name, (curve, *others) in GAMUT_NAMES.items():
            print(f"{name:14}{curve:22}{', '.join(others)}".rstrip())
        print(f"\n{'CURVE':22}other names")
        for name, spellings in CURVE_NAMES.items():
            print(f"{name:22}{', '.join(spellings)}".rstrip())
        print(_ENDING)
    return 0


def _explain(name: str, config: str | None, as_json: bool) -> None:
    from regamut.colour.spec import SideSpec

    space = SideSpec.of(name, ocio=config).space
    points = dict(
        zip(("red", "green", "blue", "white"), (*space.gamut.primaries, space.gamut.white), strict=True)
    )
    if as_json:
        print_json({"version": 1, "space": str(space), **points})
    else:
        print(space, *(f"  {point:6}{x:.4f}, {y:.4f}" for point, (x, y) in points.items()), sep="\n")
