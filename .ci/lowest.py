"""Prints pip constraints that hold every dependency at the lowest version that pyproject.toml allows."""

import re
from pathlib import Path

text = (Path(__file__).parents[1] / "pyproject.toml").read_text(encoding="utf-8")
# Python 3.10 has no tomllib.
needed = text[text.index("\ndependencies = [") : text.index("\n[project.scripts]")]
pins = re.findall(r'"([\w-]+)(?:\[\w+\])?>=([\w.]+)([^"]*)"', needed)
print(*sorted({f"{name}=={version}{marker}" for name, version, marker in pins}), sep="\n")
