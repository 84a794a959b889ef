"""The manual's links lead somewhere, and its examples of parts and scripts work."""

import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest

from camqc.files.part_file import part_from_text

ROOT = Path(__file__).parents[1]
PAGES = [
    ROOT / "README.md",
    *sorted(ROOT.glob("docs/*.md")),
    *sorted(ROOT.glob("firmware_protocols/**/*.md")),
]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", page.read_text(encoding="utf-8"))
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "resources", tmp_path / "resources")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links(page):
    for file, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / file if file else page
        assert target.exists() and (not anchor or anchor in anchors(target)), f"{file}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


def test_the_readme_shows_what_its_command_prints(cli, clone):
    (command,) = re.findall(r"(?m)^    camqc (.*)", (ROOT / "README.md").read_text(encoding="utf-8"))
    assert cli(*shlex.split(command)).out.startswith(blocks("README.md", "text")[0])


def test_the_scripting_examples(cli, clone, capsys):
    commands = re.findall(r"(?m)^    camqc (.*)", (ROOT / "docs/scripting.md").read_text(encoding="utf-8"))
    assert [cli(*shlex.split(command)).status for command in commands] == [0, 1]
    Path("example.py").write_text(blocks("docs/scripting.md", "python")[0], encoding="utf-8")
    runpy.run_path("example.py")
    assert capsys.readouterr().out.startswith("Lift fail -0.09")


def test_the_part_example():
    assert part_from_text(blocks("docs/parts.md", "toml")[0]).motion(120).lift == 10
