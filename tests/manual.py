"""Finds the manual's pages, and runs their examples."""

import re
import shlex
import shutil
from pathlib import Path

from markdown_it import MarkdownIt

from lrp_rs.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]


def tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text(encoding="utf-8"))


def blocks(page):
    return [token for token in tokens(page) if token.type == "fence"]


def commands(block):
    """The arguments of each `lrp-rs` line. Other lines install or measure, and are not run."""
    for line in block.replace("\\\n", " ").splitlines():
        if re.match(r"\s*(\S*/)?lrp-rs\s", line):
            yield shlex.split(line, comments=True)[1:]


def run_examples(page):
    """Runs a page's examples in order in the current folder, and returns the names that they define."""
    shutil.copytree(ROOT / "instances", "instances")
    namespace = {"__name__": "__main__"}
    for block in blocks(page):
        if block.info == "python":
            # The padding makes a traceback give the page's own line numbers.
            exec(compile("\n" * (block.map[0] + 1) + block.content, page, "exec"), namespace)
        elif block.info == "sh":
            for arguments in commands(block.content):
                assert main(arguments) == 0, arguments
        elif match := re.fullmatch(r"text ([\w-]+\.(?:csv|toml))", block.info):
            with Path(match[1]).open("a", encoding="utf-8") as file:
                file.write(block.content)
    return namespace
