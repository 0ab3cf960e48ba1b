"""Every example in the README and the docs runs, and every link between the pages leads somewhere."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from exactfra.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def examples(page):
    blocks = BLOCK.findall(page.read_text(encoding="utf-8"))
    return [(kind, text) for kind, text in blocks if kind == "python" or (kind == "sh" and commands(text))]


def prose(page):
    return BLOCK.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    """The headings, as a code host names them in a link."""
    headings = re.findall(r"^#+ (.*)", prose(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def commands(text):
    return re.findall(r"^exactfra (.*)", text.replace("\\\n", ""), re.MULTILINE)


@pytest.mark.parametrize("page", [page for page in PAGES if examples(page)], ids=lambda page: page.name)
def test_the_examples_of_a_page_run_in_order(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "proofs", tmp_path / "proofs")
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "__manual__"}
    for kind, text in examples(page):
        if kind == "sh":
            for line in commands(text):
                assert main(shlex.split(line, comments=True)) == 0, line
        elif ">>>" in text:
            test = doctest.DocTestParser().get_doctest(text, names, page.name, str(page), 0)
            runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
            assert not runner.run(test, clear_globs=False).failed
            names = test.globs
        else:
            exec(compile(text, page.name, "exec"), names)


def test_the_first_example_of_the_readme_can_be_pasted_and_prints_what_it_says(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    script = examples(ROOT / "README.md")[0][1]
    exec(script, {})
    assert capsys.readouterr().out.splitlines() == re.findall(r"^print.*# (.*)", script, re.MULTILINE)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["picture.png", "proof.json"]


def test_each_numbered_statement_of_the_paper_has_a_call_that_gives_what_is_printed():
    page, names = ROOT / "docs" / "paper.md", {}
    exec(examples(page)[0][1], names)
    rows = re.findall(
        r"^\| \[?\w+ (\d\.\d+).* \| `(.*)` \| `(.*)` \|$", page.read_text(encoding="utf-8"), re.M
    )
    last_in_section = {2: 11, 3: 7, 4: 7}
    numbers = [f"{section}.{k}" for section, last in last_in_section.items() for k in range(1, last + 1)]
    assert [number for number, _, _ in rows] == numbers
    for number, call, printed in rows:
        assert repr(eval(call, names)) == printed, number


@pytest.mark.parametrize("page", [*PAGES, *ROOT.glob("[np]*/README.md")], ids=lambda page: page.name)
def test_each_link_leads_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)(?:#([\w-]+))?\)", prose(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        assert not anchor or anchor in anchors(target), f"{name}#{anchor}"
