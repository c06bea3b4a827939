import pytest

from regamut.errors import InputError
from regamut.jobs.demo.folder import check_folder, fill_folder

NAMES = ["a.txt", "frames/b.txt"]


def run(root, text, overwrite=False):
    (root / "made/frames").mkdir(parents=True, exist_ok=True)
    for name in NAMES:
        (root / "made" / name).write_text(text)
    check_folder(root / "demo", NAMES, overwrite)
    fill_folder(root / "demo", NAMES, root / "made")


def test_a_second_run_replaces_only_what_the_first_wrote(tmp_path):
    run(tmp_path, "first")
    (tmp_path / "demo/frames/notes.txt").write_text("mine")
    run(tmp_path, "second")
    assert [(tmp_path / "demo" / name).read_text() for name in (*NAMES, "frames/notes.txt")] == [
        "second",
        "second",
        "mine",
    ]
    (tmp_path / "demo/a.txt").write_text("edited")
    with pytest.raises(InputError, match="not as the demo wrote it"):
        run(tmp_path, "third")
    run(tmp_path, "third", overwrite=True)
    assert (tmp_path / "demo/a.txt").read_text() == "third"


@pytest.mark.parametrize("theirs", ["demo", "demo/a.txt", "demo/frames", "demo/a.txt/inside"])
def test_what_was_there_before_is_kept(tmp_path, theirs):
    (tmp_path / theirs).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / theirs).write_text("mine")
    with pytest.raises(InputError, match="name another folder"):
        run(tmp_path, "first")
    assert (tmp_path / theirs).read_text() == "mine"


def test_a_record_of_version_1_is_read(tmp_path):
    empty = "e3b0c44298fc1c149afbf4c8996fb92427ae41e4649b934ca495991b7852b855"
    (tmp_path / "demo").mkdir()
    (tmp_path / "demo/.regamut-demo.json").write_text(f'{{"version": 1, "sha256": ["{empty}"]}}')
    (tmp_path / "demo/a.txt").touch()
    run(tmp_path, "new")
    assert (tmp_path / "demo/a.txt").read_text() == "new"
