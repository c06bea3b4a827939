"""Help, slips of the pen, and the commands that only list."""

import json
import re
import shlex
import shutil
import subprocess
from pathlib import Path

import pytest

import regamut
from regamut.cli.commands import COMMANDS, FIRST_EXAMPLES, STEPS
from regamut.cli.main import main
from regamut.cli.parser import build_parser, parse
from regamut.colour.gamuts import GAMUTS
from regamut.colour.log_curves import LOG_CURVES
from regamut.colour.spaces import parse_space
from regamut.methods.registry import METHODS
from swatches import write_swatches

EVERY = COMMANDS | STEPS


@pytest.fixture
def help_of(capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")

    def run(*words):
        with pytest.raises(SystemExit) as ending:
            main(words)
        assert not ending.value.code
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("command", EVERY)
def test_help_is_short_and_opens_with_examples_that_parse(help_of, command):
    shown = help_of(*command.split(), "--help")
    lines = shown.splitlines()
    assert len(lines) <= 52 and max(map(len, lines)) <= 80
    assert lines[2].endswith("For example:") and lines[3].startswith(f"  regamut {command}")
    assert help_of("help", *command.split()) == shown
    for example in EVERY[command].examples:
        assert parse([*command.split(), *shlex.split(example)]).run


def test_the_first_help_has_examples(help_of):
    assert help_of() == help_of("help") and all(example in help_of() for example in FIRST_EXAMPLES)


def test_the_other_methods_controls_are_listed_by_methods_and_still_work(help_of, cli):
    assert "--roll-off" not in help_of("map", "--help") and "--strength" in help_of("map", "--help")
    assert parse(["map", "a", "b", "--roll-off", "0.5"]).roll_off == 0.5
    listed = cli("methods")[1]
    for method in METHODS.values():
        assert f"\n{method.name} (" in f"\n{listed}"
        assert all(f"--{control.name.replace('_', '-')} " in listed for control in method.controls)
    assert "Schweiger" in cli("methods", "bbc")[1]
    assert [entry["name"] for entry in json.loads(cli("methods", "--json")[1])["methods"]] == list(METHODS)


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("map a b --strenght 1", "did you mean --strength?); see 'regamut map --help'"),
        ("check a --too rec709", "did you mean --to?); see 'regamut check --help'"),
        ("map a b --source_peak=1000", "did you mean --from-peak?"),
        ("study build a --to rec709 --tittle x", "did you mean --title?); see 'regamut study build --help'"),
        ("chek a", "did you mean check?"),
        ("plugin instal", "did you mean install?); see 'regamut plugin --help'"),
        ("help mpa", "did you mean map?"),
        ("check a b --to rec709", "more words than the command takes: b; see 'regamut check --help'"),
    ],
)
def test_a_slip_gets_a_suggestion_and_the_right_help(cli, words, said):
    status, _, error = cli(*words.split())
    assert status == 2 and said in error


def test_analyze_is_analyse():
    assert vars(parse(["analyze", "a", "b", "--to", "x"])) == vars(parse(["analyse", "a", "b", "--to", "x"]))


def test_spaces_lists_names_that_work(cli):
    listed = json.loads(cli("spaces", "--json")[1])
    assert {entry["name"] for entry in listed["gamuts"]} == GAMUTS.keys()
    assert {entry["name"] for entry in listed["curves"]} >= LOG_CURVES.keys()
    for entry in listed["gamuts"]:
        assert all(parse_space(f"{name}:pq").gamut.name == entry["name"] for name in entry["other_names"])
    assert "DaVinci Wide Gamut" in cli("spaces")[1]
    assert cli("spaces", "ARRI LogC4")[1].startswith("awg4:logc4\n  red   0.7347, 0.2653")


def test_quiet_keeps_warnings_and_json_keeps_the_notes(cli, tmp_path):
    picture = write_swatches(tmp_path / "in.png")
    words = "--to", "rec709", "--to-peak", "500", "--quiet", "--json"
    status, printed, said = cli("map", picture, tmp_path / "out.png", *words)
    report = json.loads(printed)
    assert status == 0 and said.startswith("warning: the target's peak is ignored") and said.count("\n") == 1
    sample = json.loads(Path(__file__).with_name("render-v1.json").read_text(encoding="utf-8"))
    assert (report | {"output": Path(report["output"]).name, "notes": []}).items() >= sample.items()
    assert "Reducing" in " ".join(report["notes"])
    assert "Wrote" in cli("map", picture, tmp_path / "loud.png", "--to", "rec709")[2]


def test_every_command_that_gives_a_result_has_json():
    without = {leaf.prog for leaf in build_parser().leaves() if "--json" not in leaf.flags}
    assert without <= {"regamut plugin install", "regamut plugin uninstall", "regamut completion"}


@pytest.mark.skipif(not shutil.which("bash"), reason="needs bash")
@pytest.mark.parametrize(("typed", "offered"), [("map a b --stre", "--strength"), ("check a --to dw", "dwg")])
def test_bash_completes(cli, typed, offered):
    ask = f"COMP_WORDS=(regamut {typed}); COMP_CWORD={len(typed.split())}; _shtab_regamut; echo $COMPREPLY"
    script = f"{cli('completion', 'bash')[1]}\n{ask}"
    assert subprocess.run(["bash"], input=script, capture_output=True, text=True).stdout.strip() == offered


def test_messages_name_flags_in_the_command_and_keywords_in_python(cli, tmp_path):
    picture, out = write_swatches(tmp_path / "in.png"), tmp_path / "--overwrite.png"
    said = cli("map", picture, out, "--to", "rec709", "--method", "bbc", "--roll-off", "7")[2]
    assert "--roll-off must be 0 to 1" in said
    with pytest.raises(regamut.InputError, match=r"^roll_off must be 0 to 1"):
        regamut.map_file(picture, out, target="rec709", method="bbc", roll_off=7)
    out.write_bytes(b"mine")
    assert "exists; add --overwrite to" in cli("map", picture, out, "--to", "rec709")[2]
    with pytest.raises(regamut.InputError, match=r"--overwrite\.png exists; add overwrite=True to"):
        regamut.map_file(picture, out, target="rec709")


@pytest.mark.parametrize(
    ("written", "in_python"),
    [
        ("name it, as in --from rec709", "name it, as in source='rec709'"),
        ("(--from-peak overrules it)", "(source_peak= overrules it)"),
        ("add --from-range full, or --to-peak 1000", "add source_range='full', or target_peak=1000"),
        ("run 'regamut map --analysis FILE' on a--to.png", "run 'regamut map --analysis FILE' on a--to.png"),
    ],
)
def test_a_message_is_reworded_for_python(written, in_python):
    assert str(regamut.InputError(written)) == str(regamut.RegamutWarning(written)) == in_python


def test_each_pass_has_its_own_name_and_a_shells_list_gets_the_pattern(cli, tmp_path):
    frames = [write_swatches(tmp_path / f"a.{number}.png") for number in (1001, 1002, 1003)]
    words = "--from", "rec709", "--to", "p3-d65", "--shots", "auto"
    said = cli("map", tmp_path / "a.####.png", tmp_path / "b.####.png", *words)[2]
    assert re.findall(r"(?m)^(.*): 3 of 3", said) == ["Finding cuts", "Analysing shots", "Rendering"]
    status, _, said = cli("map", *frames, tmp_path / "c.####.png", *words)
    assert status == 2 and "a.####.png'" in said


def test_negative_frames_are_not_taken_for_a_flag():
    assert parse(["map", "a", "b", "--frames", "-2-0"]).frames == "-2-0"
