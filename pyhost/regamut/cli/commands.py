"""Each command's summary and examples. Its module here has `configure(parser)` and `run(args) -> int`."""

from typing import NamedTuple


class Command(NamedTuple):
    summary: str
    usage: str
    examples: tuple[str, ...]  # the words after its name


COMMANDS = {
    "demo": Command("make a small shot, and run the main jobs on it", "[FOLDER]", ("", "my-folder")),
    "check": Command(
        "report how much is out of gamut, and where",
        "IN --to SPACE",
        (
            "master.mov --to rec709 --picture worst.png",
            "hdr.mov --to rec2020:pq --to-gamut p3-d65 --shots auto",
        ),
    ),
    "map": Command(
        "map a still, a sequence or a video to another colour space",
        "IN OUT --to SPACE",
        (
            "p3.tif trim.tif --from p3-d65 --to rec709",
            "reel.####.dpx p3/reel.####.dpx --to p3-d65 --shots auto",
            "hdr.mov sdr.mov --to rec709 --from-peak 1000",
        ),
    ),
    "compare": Command(
        "compare methods and LUTs on a page",
        "IN --to SPACE",
        (
            "shot.mov --to rec709 --lut house.cube",
            "shot.mov --to rec709 --methods vision,vision:strength=0.5",
        ),
    ),
    "bake": Command(
        "bake a shot's result into a 3D LUT",
        "[IN] OUT --to SPACE",
        (
            "shot.mov shot.cube --from p3-d65 --to rec709",
            "reel.mov luts/{shot}.cube --to p3-d65 --shots reel.edl",
            "general.cube --from rec2020 --to rec709",
        ),
    ),
    "analyse": Command(
        "find the shots, and store each one's statistics",
        "IN OUT.json --to SPACE",
        ("reel.mov shots.json --to p3-d65", "reel.mov shots.json --to p3-d65 --shots reel.edl"),
    ),
    "farm-job": Command(
        "write an Open Job Description template for a render farm",
        "IN OUT --to SPACE",
        ("in.####.exr out.####.exr --to p3-d65 --shots auto -o job.json",),
    ),
    "study": Command("run and score a blind pair comparison", "STEP", ("build a.tif b.tif --to rec709",)),
    "plugin": Command("install or remove the OpenFX node", "ACTION", ("install", "uninstall")),
    "doctor": Command("list the devices, and test them and the node", "", ("", "--json")),
    "spaces": Command("list the gamuts and curves, or say what a name means", "[NAME]", ("", '"ARRI LogC4"')),
    "methods": Command("list the methods and their controls", "[NAME]", ("", "vision")),
    "completion": Command("print a script for completion in a shell", "SHELL", ("bash", "zsh")),
}
STEPS = {
    "study build": Command(
        "make the page that observers use, and its key",
        "IN... --to SPACE",
        ("a.tif b.tif --to rec709 --lut house.cube",),
    ),
    "study score": Command(
        "score the observers' choices", "KEY RESULT...", ("study.key.json a.json b.json",)
    ),
    "plugin install": Command("install the node, or renew it", "", ("", "--dir ~/ofx")),
    "plugin uninstall": Command("remove the node", "", ("",)),
}
OTHER_SPELLINGS = {"analyze": "analyse"}
FIRST_EXAMPLES = ("demo", "check master.mov --to rec709", "map master.mov trim.mov --to rec709", "help map")
