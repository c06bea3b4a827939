"""No output is replaced unasked, whatever else is running, and one that cannot be made is refused first."""

import errno
import os
from pathlib import Path

import pytest

import regamut
from footage import SAME, WIDEN, read_still, sequence_pixels, write_sequence
from regamut.files.atomic import atomic_output, remove_partials, write_text

QUICK = {"method": "clip", "device": "reference"}


@pytest.fixture
def shot(tmp_path):
    return write_sequence(tmp_path / "in", range(1, 4), height=16, width=16)


def at_the_start(action):
    """As a `progress` callback, which is first called after the outputs were found to be free."""
    pending = [action]
    return lambda *_: pending and pending.pop()()


@pytest.mark.parametrize(
    ("job", "name", "taken", "options"),
    [
        (regamut.map_file, "a.####.dpx", "a.0002.dpx", QUICK),
        (regamut.analyse, "a.json", "a.json", QUICK),
        (regamut.bake, "a.cube", "a.cube", {**QUICK, "size": 5}),
        (regamut.compare, "a.html", "a.csv", {"methods": ["clip"], "baked": False, "device": "reference"}),
    ],
)
def test_a_file_that_appears_during_the_work_stays(shot, tmp_path, job, name, taken, options):
    intrude = at_the_start(lambda: (tmp_path / taken).write_text("mine"))
    with pytest.raises(regamut.JobError, match=f"{taken} appeared.*overwrite=True"):
        job(shot, tmp_path / name, "rec2020", "rec709", progress=intrude, **options)
    assert (tmp_path / taken).read_text() == "mine"
    assert not list(tmp_path.glob(".regamut*"))


def test_the_second_of_two_renders_is_refused(cli, shot, tmp_path):
    out, second = tmp_path / "out/a.####.dpx", []
    rival = at_the_start(lambda: second.extend(cli("map", shot, out, *WIDEN)))
    regamut.map_file(shot, out, "rec709", "rec709", progress=rival, **QUICK)
    assert second[0] == 2 and "another run is writing" in second[2]
    assert len(sequence_pixels(out.parent)) == 3
    assert (read_still(out.parent / "a.0001.dpx")[0] == read_still(shot.parent / "shot.0001.dpx")[0]).all()


def test_a_repeated_task_keeps_the_frames_of_its_twin(cli, shot, tmp_path):
    out = tmp_path / "out/a.####.dpx"
    twin = at_the_start(lambda: cli("map", shot, out, *SAME, "--resume"))
    assert regamut.map_file(shot, out, "rec709", "rec709", resume=True, progress=twin, **QUICK).rendered == 3


def test_only_a_dead_runs_partial_file_is_cleared(tmp_path):
    path = tmp_path / "a.mov"
    with atomic_output(path) as partial:
        partial.write_text("half")
        left = [file.name for file in tmp_path.iterdir()]
        remove_partials(tmp_path, [path])
        assert sorted(left) == sorted(file.name for file in tmp_path.iterdir())
    for name in left:  # as a kill leaves them
        (tmp_path / name).touch()
    remove_partials(tmp_path, [path])
    assert list(tmp_path.iterdir()) == [path]


def test_nothing_is_replaced_where_there_are_no_links(tmp_path, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EPERM, "no links here")

    monkeypatch.setattr(os, "link", refuse)
    write_text(tmp_path / "a", "first", overwrite=False)
    with pytest.raises(regamut.JobError, match="appeared"):
        write_text(tmp_path / "a", "second", overwrite=False)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["first"]


@pytest.mark.parametrize(
    ("job", "name"),
    [("map_file", "a.####.dpx"), ("map_file", "a.mov"), ("analyse", "a.json"), ("bake", "a.cube")],
)
def test_a_read_only_folder_is_refused_before_a_frame_is_read(shot, tmp_path, monkeypatch, job, name):
    def refuse(*_, **__):  # Permissions would not stop root.
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(Path, "touch", refuse)
    monkeypatch.setattr("regamut.media.still.clip.StillClip.loaders", None)
    with pytest.raises(regamut.InputError, match=r"cannot write in .*Read-only"):
        getattr(regamut, job)(shot, tmp_path / "new" / name, "rec2020", "rec709", shots="auto", **QUICK)


@pytest.mark.parametrize(("frames", "warned"), [("1-2", True), ("1-3", False)])
def test_a_chunk_that_is_analysed_apart_gets_a_warning(cli, shot, tmp_path, frames, warned):
    words = ("--from", "rec2020", "--to", "rec709", "--device", "reference", "--shots", "whole")
    status, _, said = cli("map", shot, tmp_path / "a.####.dpx", *words, "--frames", frames)
    assert (status, "warning: --shots" in said, "--analysis" in said) == (0, warned, warned)
