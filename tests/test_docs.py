"""The manual's examples run, and its links lead somewhere."""

import re
import shlex
import shutil
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest
from markdown_it import MarkdownIt

from lrp_rs.cli import main

ROOT = Path(__file__).parents[1]
each_page = pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def commands(block):
    """The arguments of each `lrp-rs` line. Other lines install or measure, and are not run."""
    for line in block.replace("\\\n", " ").splitlines():
        if re.match(r"\s*(\S*/)?lrp-rs\s", line):
            yield shlex.split(line, comments=True)[1:]


def anchors(page):
    """The headings as GitHub spells them in links."""
    parsed = tokens(page)
    titles = (parsed[index + 1].content for index, token in enumerate(parsed) if token.type == "heading_open")
    return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}


def links(page):
    inline = (child for token in tokens(page) for child in token.children or ())
    targets = (child.attrs.get("href") or child.attrs.get("src") for child in inline)
    return [urlsplit(target) for target in targets if target and not urlsplit(target).scheme]


@each_page
def test_the_examples_run_in_order(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "instances", tmp_path / "instances")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    namespace = {"__name__": "__main__"}
    for block in (token for token in tokens(page) if token.type == "fence"):
        if block.info == "python":
            # The padding makes a traceback give the page's own line numbers.
            exec(compile("\n" * (block.map[0] + 1) + block.content, page, "exec"), namespace)
        elif block.info == "sh":
            for arguments in commands(block.content):
                assert main(arguments) == 0, arguments


@each_page
def test_the_links_resolve(page):
    def resolves(link):
        target = page.parent / unquote(link.path) if link.path else page
        return target.exists() and (not link.fragment or unquote(link.fragment) in anchors(target))

    assert [link.geturl() for link in links(page) if not resolves(link)] == []


def test_the_readme_leads_to_every_page():
    linked = {ROOT / link.path for link in links(ROOT / "README.md")}
    assert {page.name for page in set(ROOT.glob("docs/*.md")) - linked} == set()
