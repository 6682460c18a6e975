"""Measures this checkout's build on named suites, alone or beside other builds and solvers."""

from __future__ import annotations

import argparse
import dataclasses
import shlex
import sys
from collections.abc import Iterable

from . import material, suites, tables  # noqa: F401 (importing `suites` registers them)
from .builds import Side, side_named
from .runner import Figures, Runner, half_of
from .suite import GAPS, SUITES

# The search is tuned on neither the cases nor the seeds that are reported.
FIRST_SEED = {"tuning": 1, "reporting": 1001, "both": 1}


def parser() -> argparse.ArgumentParser:
    listing = "\n".join(f"  {name:19}{each.cases.__doc__}" for name, each in SUITES.items())
    made = argparse.ArgumentParser(
        "python -m benches",
        description=__doc__,
        epilog=f"suites:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = made.add_argument
    add("suites", nargs="+", choices=SUITES, metavar="SUITE")
    add("--beside", nargs="+", default=[], metavar="SIDE", help=side_named.__doc__)
    add("--this", metavar="SIDE", help="the build to measure, in place of this checkout's")
    add(
        "--without", nargs="+", default=[], metavar="NAME[,NAME]", help="each adds a side without those parts"
    )
    add(
        "--only", nargs="+", default=[""], metavar="TEXT", help="cases whose 'group: name' holds any of these"
    )
    add("--every", type=int, default=1, metavar="N", help="only each Nth case")
    add("--half", choices=FIRST_SEED, help="default: tuning; reporting with --write; both with --reference")
    add("--seeds", type=int, default=1, help="runs of each case")
    add("--first-seed", type=int)
    add("--scale", type=float, default=1.0, help="multiplies the seconds, and the effort of a reference")
    add("--seconds", type=float, help="for every case, in place of its own budget")
    add("--threads", type=int, default=2)
    add("--jobs", type=int, default=1, help="cases at once")
    add("--reuse", action="store_true", help="store runs, and take those that the same build has made before")
    add("--list", action="store_true", help="only list the cases, with their seconds")
    add("--reference", action="store_true", help="make the slow references, into benches/references.json")
    add("--write", action="store_true", help="put each table in its place in docs/")
    return made


def main() -> int:
    args = parser().parse_args()
    half = args.half or ("reporting" if args.write else "both" if args.reference else "tuning")
    this = side_named(args.this) if args.this else Side("lrp_rs")
    lacking = (dataclasses.replace(this, label=f"without {names}", without=names) for names in args.without)
    first = FIRST_SEED[half] if args.first_seed is None else args.first_seed
    sides = [side.check() for side in (this, *lacking, *map(side_named, args.beside))]
    seeds = range(first, first + args.seeds)
    runner = Runner(sides, seeds, args.threads, args.scale, args.seconds, args.jobs, args.reuse)
    faults = 0
    for name in args.suites:
        try:
            cases = half_of(SUITES[name].cases(), half)
            cases = [case for case in cases if any(t in f"{case.group}: {case.name}" for t in args.only)]
            cases = cases[:: args.every]
            if args.list:
                print(*(f"{case.group}: {case.name}: {case.seconds} s" for case in cases), sep="\n")
            elif args.reference:
                runner.make_references(cases)
            else:
                faults += report(name, runner.measure(cases), args)
        except material.Missing as missing:
            print(f"{name} is skipped: {missing}")
    return 1 if faults else 0


def report(name: str, measured: Iterable[list[Figures]], args: argparse.Namespace) -> int:
    """Prints the runs as they come and then their table, and counts the faults."""
    page, columns, runs = tables.page_of(name), SUITES[name].columns, []
    if args.write and page is None:
        sys.exit(f"no page in docs/ has the lines <!-- suite {name} --> and <!-- end of suite -->")
    for of_case in measured:
        print(*(tables.line(run, columns) for run in of_case), sep="\n", flush=True)
        runs += of_case
    table, faults = tables.table(runs, columns), sum("fault" in run for run in runs)
    print("", table, "", *tables.differences(runs), "", sep="\n", flush=True)
    if args.write and GAPS[0] in columns and any(run.get("rivals") == 0 for run in runs):
        sys.exit(f"{name} is not written, since a run would be its own reference: use --reference first")
    if args.write and page and runs and not faults:
        flags = [word for word in sys.argv[1:] if word not in (*args.suites, "--write", "--reuse")]
        tables.write(
            page, name, f"{table}\n\nMeasured by `python -m benches {shlex.join([name, *flags])} --write`."
        )
    return faults


if __name__ == "__main__":
    sys.exit(main())
