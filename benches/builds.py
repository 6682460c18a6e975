"""The sides of a comparison. Every run has a process of its own, which imports that side's build."""

from __future__ import annotations

import hashlib
import os
import pickle
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CACHE = ROOT / "target" / "benches"
SWITCH = "LRP_RS_WITHOUT"
PEERS = ("pyvrp", "pymoo", "pymoors")


@dataclass(frozen=True)
class Side:
    label: str
    python: str = sys.executable
    # None leaves it to the interpreter to find its own lrp_rs.
    folder: Path | None = ROOT / "python"
    peer: str | None = None
    time_factor: float = 1.0
    without: str = ""

    def run(self, job: str, arguments: dict[str, Any], *, reuse: bool = False) -> dict[str, Any]:
        """What `job`, a function of benches/ as "module.name", returns. It is stored for `reuse`."""
        request = pickle.dumps((job, arguments))
        stored = CACHE / "runs" / hashlib.sha256(self._identity + request).hexdigest()
        if reuse and stored.exists():
            return pickle.loads(stored.read_bytes())
        answer = self._python("-m", "benches.worker", input=request)
        if reuse:
            stored.parent.mkdir(parents=True, exist_ok=True)
            stored.write_bytes(answer)
        return pickle.loads(answer)

    def _python(self, *arguments: str, input: bytes = b"") -> bytes:
        # NumPy's idle threads spin for a while, which would count as the build's processor time.
        settings = {"PYTHONPATH": str(self.folder or ""), "OPENBLAS_NUM_THREADS": "1", SWITCH: self.without}
        environment = {key: value for key, value in (os.environ | settings).items() if value}
        command = [self.python, *arguments]
        return subprocess.check_output(command, input=input, env=environment, cwd=ROOT)

    @cached_property
    def _extension(self) -> Path:
        return Path(self._python("-c", "import lrp_rs; print(lrp_rs._core.__file__)").decode().strip())

    @cached_property
    def _identity(self) -> bytes:
        if self.peer:
            return self.peer.encode()
        files = [self._extension, *sorted(self._extension.parent.rglob("*.py"))]
        return hashlib.sha256(b"".join([self.without.encode(), *map(Path.read_bytes, files)])).digest()

    def check(self) -> Side:
        if self.without and SWITCH.encode() not in self._extension.read_bytes():
            sys.exit(f"--without needs a build with the cargo feature `ablation`: {self._extension} lacks it")
        return self


def side_named(text: str) -> Side:
    """A peer, an interpreter, a folder with a built lrp_rs, or a commit.

    NAME@3 gets thrice the time, and LABEL=NAME is called LABEL in the tables.
    """
    name, _, factor = text.rpartition("=")[2].partition("@")
    text = text.partition("=")[0]
    path, time_factor = Path(name).absolute(), float(factor or 1)
    if name in PEERS:
        return Side(text, peer=name, time_factor=time_factor)
    if path.is_file():
        return Side(text, python=str(path), folder=None, time_factor=time_factor)
    return Side(text, folder=path if (path / "lrp_rs").is_dir() else built(name), time_factor=time_factor)


def built(name: str) -> Path:
    """The folder of a commit's release build, which is made once."""
    asked = ["git", "-C", ROOT, "rev-parse", "--verify", "--quiet", f"{name}^{{commit}}"]
    if not (commit := subprocess.run(asked, capture_output=True, text=True).stdout.strip()):
        sys.exit(f"{name} is no peer, interpreter, folder that holds lrp_rs or commit")
    folder = CACHE / commit
    if not folder.is_dir():
        print(f"building {commit[:7]} into {folder}", flush=True)
        unfinished = folder.with_suffix(".unfinished")
        with tempfile.TemporaryDirectory() as source:
            install = ["install", "--quiet", "--no-deps", "--upgrade", "--target", unfinished, source]
            subprocess.run(["git", "clone", "--quiet", "--shared", "--no-checkout", ROOT, source], check=True)
            subprocess.run(["git", "-C", source, "checkout", "--quiet", "--detach", commit], check=True)
            subprocess.run([sys.executable, "-m", "pip", *install], check=True)
        unfinished.rename(folder)
    return folder
