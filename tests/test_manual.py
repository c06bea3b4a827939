"""The manual's commands run, its page of flags is the parser's, and its links lead somewhere."""

import re
import runpy
import shlex
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def commands_of(page):
    blocks = re.findall(r"```sh\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    return "".join(blocks).replace("\\\n", "").splitlines()


def words_of(line):
    return shlex.split(re.sub(r"\s+# .*", "", line))


def test_every_command_of_the_tutorial_and_the_recipes_runs(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("regamut.jobs.demo.job.WIDTH", 128)
    monkeypatch.setattr("regamut.jobs.demo.job.LUT_SIZE", 17)
    monkeypatch.setattr("regamut.jobs.demo.poster._DPI", 20)
    monkeypatch.chdir(tmp_path)
    lines = [line for page in ("tutorial.md", "recipes.md") for line in commands_of(ROOT / "docs" / page)]
    assert len(lines) > 15
    for line in lines:
        program, *words = words_of(line)
        if program == "cd":
            monkeypatch.chdir(*words)
            continue
        status, _, said = cli(*words)
        assert program == "regamut" and status == line.endswith("# fails"), f"{line}\n{said}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_pictures_and_commands_are_sound(page):
    from regamut.cli.parser import parse

    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
    for line in commands_of(page):
        if line.startswith("regamut ") and not re.search(r"[|>&$]", line):
            assert parse(words_of(line)[1:]).run


def test_the_page_of_flags_has_every_variable_of_ours():
    sources = [*(ROOT / "pyhost").rglob("*.py"), *(ROOT / "plugin").rglob("*.cpp")]
    read = {name for path in sources for name in re.findall(r'"(REGAMUT_\w+)"', path.read_text("utf-8"))}
    page = (ROOT / "docs" / "flags.md").read_text(encoding="utf-8")
    assert read and not {name for name in read if name not in page}


def test_the_page_of_flags_is_the_parsers():
    script = runpy.run_path(ROOT / "docs" / "remake_flags.py")
    page = script["PAGE"].read_text(encoding="utf-8")
    assert page == script["remade"](page), "run python docs/remake_flags.py"
