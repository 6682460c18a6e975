"""Fuzzes one reader with atheris: `python fuzz/run.py TARGET [SECONDS] [libFuzzer flags]`.

Anything but InputError is a fault. The run goes on after one, keeps the first input of each kind in
fuzz-findings/, and exits with status 1. Inputs that reached new code stay in fuzz-corpus/ for the next run.
"""

import contextlib
import io
import os
import random
import re
import shutil
import sys
import tempfile
import traceback
import warnings
import zipfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["lrp_rs", "xlrd"]):
    import xlrd  # noqa: F401

    import lrp_rs
    from lrp_rs.io.routes import read_plans

import seeds
import seeds_formats
import seeds_routes
import seeds_tables
from xlwt.CompoundDoc import XlsDoc

DEPOT = {"name": ["D"], "lat": [52.0], "lon": [4.0], "cost": [1]}
CUSTOMERS = {"name": ["A", "B"], "lat": [52.1, 52.2], "lon": [4.1, 4.2], "demand": [1, 2]}
# The seeds are no real places, and a doubt would keep them from the code beyond it.
ACCEPT = ["far-sites", "distances", "missing-arcs", "several-days"]
FINDINGS, CORPUS = Path("fuzz-findings"), Path("fuzz-corpus")
FIXTURES = Path(__file__).resolve().parents[1] / "tests" / "fixtures"
WORD = re.compile(rb'"[^"\n]{0,30}"|[\w.+-]+')
AWKWARD = [
    *b'0 -1 1e308 -1e308 1e999 1e-320 nan NaN Infinity null true [] {} [[]] [[0]] "" 1,234 1.234'.split(),
    *b'"\\ud800" 4294967296 18446744073709551616 25:61 9999-12-31T23:59 0001-01-01T00:00+23:59'.split(),
    *(b"", b"9" * 400, b"9" * 5000, "²".encode(), "٣".encode(), b'"XFD1048576"', b'"4294967295"'),
]


def read_customers(path):
    lrp_rs.read_tables(path, DEPOT, vehicle_capacity=1e4, speed="50 km/h", hidden_rows="keep", accept=ACCEPT)


def read_matrix(path):
    lrp_rs.read_tables(CUSTOMERS, DEPOT, distance=path, travel_time=path, vehicle_capacity=9, accept=ACCEPT)


def read_fleet(path):
    lrp_rs.read_tables(path.parent / "customers", path.parent / "depots", fleet=path, speed="50 km/h")


def read_orders(path):
    customers = {"ID": ["C1", "C2"]} | {key: CUSTOMERS[key] for key in ("name", "lat", "lon")}
    keywords = {"orders": path, "fleet": {"Type": ["Van"], "Capacity": [900]}, "speed": "50 km/h"}
    lrp_rs.read_days(customers, path.parent / "depots", **keywords)
    lrp_rs.read_tables(customers, path.parent / "depots", accept=ACCEPT, **keywords)


def read_folder(path):
    shutil.rmtree(folder := path.parent / "plan", ignore_errors=True)
    folder.mkdir()
    for file in path.read_bytes().split(seeds_tables.NEXT_FILE)[1:9]:
        name, _, content = file.partition(b"\n")
        (folder / f"{re.sub(rb'[^a-z]', b'', name[:40]).decode()}.csv").write_bytes(content)
    speed = {} if (folder / "legs.csv").exists() else {"speed": "50 km/h"}
    lrp_rs.read_folder(folder, accept=ACCEPT, **speed)


def read_project(path):
    """The input is the lrp.toml. No server is asked for roads, and no file outside its folder is read."""
    if not re.search(rb"roads|\.\.|\\|[\"']\s*[/~]", content := path.read_bytes()):
        (path.parent / "lrp.toml").write_bytes(content)
        lrp_rs.read_project(path.parent)


def read_xls(path):
    """Records are put into a sound container, as a change of length would seldom leave one."""
    if (data := path.read_bytes()) and not data.startswith(b"\xd0\xcf"):
        XlsDoc().save(str(path), data)
    read_customers(path)


def read_ods(path):
    content = path.read_bytes()
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("content.xml", content)
    read_customers(path)


def read_front(path):
    for plan in lrp_rs.load_front(path):
        plan.to_lists()


def read_choices(path):
    for choice in lrp_rs.load_choices(path):
        for plan in choice.plans:
            plan.to_lists()


def read_routes(path):
    """The input is the kind of file, and after that line its content."""
    kind, _, content = path.read_bytes().partition(b"\n")
    if kind not in (b"csv", b"json", b"sol", b"xlsx"):
        return
    file = path.with_suffix(f".{kind.decode()}")
    file.write_bytes(seeds_routes.workbook(content) if kind == b"xlsx" else content)
    for problem in seeds_routes.PROBLEMS:
        with contextlib.suppress(lrp_rs.InputError):
            read_plans(problem, file)


def workbook_parts():
    with zipfile.ZipFile(io.BytesIO(seeds.workbook())) as archive:
        return {name: archive.read(name) for name in archive.namelist() if "theme" not in name}


def read_workbook_part(path, parts):
    """The input is a part's name and content, as a changed archive seldom passes its checksums."""
    name, _, content = path.read_bytes().partition(b"\n")
    if name.decode("latin-1") not in parts:
        return
    with zipfile.ZipFile(path, "w") as archive:
        for part, original in parts.items():
            archive.writestr(part, content if part.encode() == name else original)
    read_customers(path)


def mutate(data, most, seed):
    """Half of the changes put an awkward value in place of a whole word, which byte changes seldom do."""
    choose = random.Random(seed)
    words = list(WORD.finditer(data))
    if not words or choose.random() < 0.5:
        return atheris.Mutate(data, most)
    word = choose.choice(words)
    new = choose.choice(AWKWARD) if choose.random() < 0.7 else choose.choice(words)[0]
    return (data[: word.start()] + new + data[word.end() :])[:most]


def targets(folder):
    """Each target's reader, and what gives its seeds."""
    parts = workbook_parts()
    (folder / "inputDep").write_text(seeds.BARRETO_DEPOTS)
    tables = seeds_tables.CUSTOMERS, seeds_tables.DEPOTS, seeds_tables.FLEETS[0]
    for name, text in zip(("customers", "depots", "fleet"), tables, strict=True):
        (folder / name).write_text(text, encoding="utf-8")
    return {
        "read": (
            lambda path: lrp_rs.read(path, vehicle_capacity=99),
            lambda: seeds.benchmarks() + seeds_formats.benchmarks(),
        ),
        "tables": (read_customers, lambda: [*seeds.tables(), seeds.workbook()]),
        "fleet": (read_fleet, seeds_tables.fleets),
        "orders": (read_orders, seeds_tables.orders),
        "folder": (read_folder, seeds_tables.folders),
        "project": (read_project, seeds_tables.projects),
        "xls": (read_xls, seeds_tables.xls),
        "ods": (read_ods, lambda: [seeds_tables.ODS.encode()]),
        "matrix": (read_matrix, lambda: seeds.matrices() + seeds_formats.matrices()),
        "workbook": (
            lambda path: read_workbook_part(path, parts),
            lambda: [name.encode() + b"\n" + part for name, part in parts.items() if name.startswith("xl/")],
        ),
        "routes": (read_routes, seeds_routes.routes),
        "front": (
            read_front,
            lambda: [seeds.saved_front(), (FIXTURES / "format3" / "front.json").read_bytes()],
        ),
        "choices": (read_choices, lambda: [(FIXTURES / "format2" / "choices.json").read_bytes()]),
    }


def fuzz(name, seconds, flags, folder):
    reader, make_seeds = targets(folder)[name]
    (corpus := CORPUS / name).mkdir(parents=True, exist_ok=True)
    for index, seed in enumerate(make_seeds()):
        (corpus / str(index)).write_bytes(seed)
    warnings.simplefilter("error")
    warnings.simplefilter("ignore", lrp_rs.InputWarning)

    def try_one(data):
        (folder / "inputCli").write_bytes(data)
        try:
            reader(folder / "inputCli")
        except lrp_rs.InputError:
            pass
        except Exception as error:
            frame = traceback.extract_tb(error.__traceback__)[-1]
            finding = FINDINGS / f"{name}-{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
            if not finding.exists():
                finding.write_bytes(data)
                traceback.print_exc()

    options = [f"-max_total_time={seconds}", "-max_len=8192", "-timeout=20", f"-artifact_prefix={FINDINGS}/"]
    # A workbook's parts all reach the same code, so by default only one of them would be kept.
    options.append("-keep_seed=1")
    atheris.Setup([sys.argv[0], str(corpus), *options, *flags], try_one, custom_mutator=mutate)
    atheris.Fuzz()


def main():
    name, seconds = sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 180
    FINDINGS.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        # libFuzzer ends its process without returning, so a parent cleans up and gives the verdict.
        if (child := os.fork()) == 0:
            fuzz(name, seconds, sys.argv[3:], Path(folder))
            os._exit(0)
        crashed = os.waitpid(child, 0)[1] != 0
    sys.exit(int(crashed or any(FINDINGS.glob(f"{name}-*"))))


if __name__ == "__main__":
    main()
