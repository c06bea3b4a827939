import json
import shutil
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

from regamut.jobs.study.build import build_study
from regamut.jobs.study.files import Key, Scene, read_key, read_result, result_header
from swatches import fields, write_swatches

SAMPLES = Path(__file__).with_name("samples")
KEY, RESULT = Path("simulated-v1.key.json"), Path("simulated-v1.result.json")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def changed(path, name, **changes):
    Path(name).write_text(json.dumps(json.loads(path.read_text()) | changes))
    return name


def test_known_scores_come_back_from_simulated_observers(cli):
    truth = {"a": -0.1, "b": 0.6, "c": -0.7, "d": 0.2}
    errors = {"right": [-score for score in truth.values()], "blind": [0] * 4}
    key = Key(
        "s", "t", {code: code for code in truth}, [Scene(str(n), errors) for n in range(30)], "srgb", False
    )
    Path("key.json").write_text(json.dumps(key.to_dict()))
    random = np.random.default_rng(3)
    for observer in range(15):
        choices = [
            {"scene": scene, "left": left, "right": right}
            | {"chosen": "left" if random.normal(truth[left] - truth[right]) > 0 else "right"}
            for scene in range(30)
            for left, right in map(random.permutation, combinations(truth, 2))
        ]
        who = {"session": str(observer), "observer": f"simulated {observer}"}
        changed(RESULT, f"r{observer}.json", **result_header("s"), **who, choices=choices)

    status, out, err = cli("study", "score", "key.json", *Path().glob("r*.json"), "--json")
    scores = json.loads(out)
    assert (status, scores["observers"], scores["choices"]) == (0, 15, 2700)
    assert [entry["name"] for entry in scores["candidates"]] == ["b", "d", "a", "c"]
    for entry in scores["candidates"]:
        assert abs(entry["score"] - truth[entry["name"]]) < entry["margin"] < 0.07
    assert scores["hit_rates"]["blind"] == 0.5
    assert scores["hit_rates"]["right"] == pytest.approx(0.745, abs=0.02)  # the mean of Φ(|gap|)
    assert scores["simulated"]
    assert "No person made them" in err
    assert "No person made them" in Path("scores.html").read_text()


def test_version_1_is_read_and_a_session_counts_once(cli):
    choices = json.loads(RESULT.read_text())["choices"]
    early = changed(RESULT, "early.json", choices=choices[:2])
    status, out, err = cli("study", "score", KEY, RESULT, early, RESULT)
    assert status == 0
    assert out.startswith("Simulated observers: 1. Choices: 6.")
    assert "earlier saves of a session: 2" in err
    scores = json.loads(Path("scores.json").read_text())
    assert fields(scores) >= fields(json.loads(Path("simulated-v1.scores.json").read_text()))
    assert [(each["name"], each["chosen"]) for each in scores["candidates"]] == [
        ("first", 0.75),
        ("second", 0.5),
        ("third", 0.25),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_result_that_an_editor_saved_again_reads_the_same(encoding):
    text = RESULT.read_text().replace("simulated observer", "simulé")
    Path("a b é.json").write_text(f"\n{text}\n", encoding, newline="\r\n")
    result = read_result(Path("a b é.json"), read_key(KEY))
    assert (result.observer, result.choices) == ("simulé", read_result(RESULT, read_key(KEY)).choices)


def test_a_name_is_the_same_however_its_accents_were_typed():
    assert read_result(Path(changed(RESULT, "r.json", observer="Zoe\u0308")), read_key(KEY)).observer == "Zoë"


def choice(**changes):
    return {"scene": 0, "left": "c1", "right": "c2", "chosen": "left"} | changes


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"version": 2}, "upgrade regamut"),
        ({"version": "1"}, "version must be a whole number"),
        ({"format": "other"}, "is not an observer's result"),
        ({"format": "regamut-study-key"}, "give the key first"),
        ({"study": "other"}, "belongs to another study"),
        ({"simulated": None}, "damaged or incomplete"),
        ({"choices": [choice(), choice(left="c2", right="c1")]}, "choice 2 is damaged or repeated"),
        ({"choices": [choice(scene=-1)]}, "choice 1"),
        ({"choices": [choice(right="c1")]}, "choice 1"),
        ({"choices": [choice(right="c9")]}, "choice 1"),
        ({"choices": [choice(chosen="both")]}, "choice 1"),
        ({"choices": [choice()]}, "never been compared"),
    ],
)
def test_a_bad_result_is_named(cli, changes, message):
    status, _, err = cli("study", "score", KEY, changed(RESULT, "bad.json", **changes))
    assert status == 2
    assert message in err
    assert not Path("scores.html").exists()


@pytest.mark.parametrize(
    "changes",
    [
        {"scenes": []},
        {"scenes": [{"name": "x", "errors": {"cid": [1]}}]},
        {"candidates": [1, 2, 3]},
        {"title": 1},
    ],
)
def test_a_damaged_key_is_named(cli, changes):
    status, _, err = cli("study", "score", changed(KEY, "bad.json", **changes), RESULT)
    assert (status, "bad.json is damaged" in err) == (2, True)


def test_simulated_results_never_mix_with_others_and_no_input_is_replaced(cli):
    other = changed(RESULT, "scores.json", simulated=False, session="other")
    assert "score the two kinds apart" in cli("study", "score", KEY, RESULT, other)[2]
    assert "inputs are never replaced" in cli("study", "score", KEY, other, "--overwrite")[2]


def test_a_study_built_again_keeps_its_identity_unless_its_pictures_change(cli):
    write_swatches(Path("in.png"))
    same, again, other = (
        build_study("in.png", Path("s.html"), target="rec709", methods=methods, overwrite=True)
        for methods in ("clip,bbc", "clip,bbc", "clip,bbc:roll_off=1")
    )
    assert (same.study, same.candidates) == (again.study, again.candidates)
    assert same.study != other.study == read_key(Path("s.key.json")).study
    assert "2 to 24 candidates" in cli("study", "build", "in.png", "--to", "rec709", "--methods", "clip")[2]
    words = ("study", "build", "in.png", "in.png", "--to", "rec709", "--reference", "in.png")
    assert "one --reference for each" in cli(*words)[2]
