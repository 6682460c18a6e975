"""Run every algorithm on every problem with every seed, saving each run as it ends."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from concurrent.futures import Executor
from contextlib import closing

from numpy.typing import ArrayLike

from .._analysis.points import Points, as_pair, as_scale
from .._base.checks import flag
from .._base.files import PathLike, as_path, check_writable
from .._base.outputs import Outputs
from ._comparison import Comparison
from ._design import (
    PAPER_ALGORITHMS,
    Algorithms,
    Design,
    Iterations,
    Problems,
    Seeds,
    make_design,
    warn_of_unkept_limits,
)
from ._executors import DaskClient, chosen_executor, finish
from ._folder import begin, check_resumable, read_design, read_runs, run_paths, write_run
from ._own import Own
from ._rows import csv_of
from ._runs import perform, run_from, task_for
from ._yardstick import Reference, checked_references


def compare(
    problems: Problems,
    algorithms: Algorithms = PAPER_ALGORITHMS,
    *,
    seeds: Seeds = 10,
    time_limit: float | None = None,
    iterations: Iterations = None,
    evaluations: int | None = None,
    reference: Reference = None,
    ideal: ArrayLike = (0.0, 0.0),
    scale: ArrayLike = (1.0, 1.0),
    folder: PathLike | None = None,
    executor: Executor | DaskClient | None = None,
    workers: int | None = None,
    progress: bool = False,
    overwrite: bool = False,
) -> Comparison:
    """Solve problems × algorithms × seeds, each run on one thread, and measure the fronts.

    Args:
        problems: one, a list, or a dict by name.
        algorithms: one, a list, or a dict by label; each a name, an algorithm with its parameters, or your
            own `function(problem, seed)`, which gives a `Front` or plans. It gets each of the three limits
            for which it has a parameter. If it yields its plans, each counts as an evaluation, and it is
            cut off at the limit. Without an `executor`, it runs in this process.
        seeds: a list, or a count from 0.
        time_limit: equal seconds for every run, in place of each algorithm's own budget.
        iterations: a count of generations or steps, for all algorithms or by label.
        evaluations: equal candidates scored in every run, as in `solve`.
        reference: a front or its points, or a dict of them by problem. Hypervolume, IGD+ and epsilon are
            scaled over it and measured against it. Default: the study's own runs.
        ideal: the point that the mean ideal distance is measured from.
        scale: divides each objective in the paper's indicators.
        folder: each run is saved here as it ends, and calling again does only those that are missing.
        executor: where the runs go: any executor, or a Dask client. Default: local processes.
        workers: the most local processes. Default, and at most: one a core. With 1, runs stay in this one.
        overwrite: also replace a runs.csv that the package did not write, or that was changed.
    """
    design = make_design(problems, algorithms, seeds, time_limit, iterations, evaluations)
    references = checked_references(reference, design.problems)
    warn_of_unkept_limits(design)
    ideal, scale = as_pair("ideal", ideal), as_scale(scale)
    with chosen_executor(executor, workers) as chosen:
        return carry_out(
            design,
            folder,
            chosen,
            "Runs" if progress else None,
            ideal,
            scale,
            references,
            overwrite=overwrite,
            sends_functions=executor is not None,
        )


def load(
    folder: PathLike,
    *,
    reference: Reference = None,
    ideal: ArrayLike = (0.0, 0.0),
    scale: ArrayLike = (1.0, 1.0),
) -> Comparison:
    """The runs finished so far in a study's folder. Nothing is solved or written."""
    design = read_design(as_path(folder))
    runs, references = read_runs(as_path(folder), design), checked_references(reference, design.problems)
    return Comparison(design, runs, as_pair("ideal", ideal), as_scale(scale), references)


def carry_out(
    design: Design,
    folder: PathLike | None,
    executor: Executor | None,
    bar_title: str | None,
    ideal: ArrayLike = (0.0, 0.0),
    scale: ArrayLike = (1.0, 1.0),
    references: Mapping[str, Points] | None = None,
    *,
    overwrite: bool,
    sends_functions: bool = False,
) -> Comparison:
    """Do the runs of `design` that `folder` lacks. A progress bar is shown if it has a title."""
    from tqdm import tqdm

    home = None if folder is None else as_path(folder)
    runs, paths = {}, {}
    if home is not None:
        check_resumable(home, design)
        table = Outputs(home, ["runs.csv"], overwrite=flag("overwrite", overwrite))
        table.check()
        begin(home, design)
        runs, paths = read_runs(home, design), run_paths(home, design)
    tasks = [task_for(design, key) for key in design if key not in runs]
    # Seed by seed: an algorithm that refuses a problem does so early, and a drift in load falls on all alike.
    place = {seed: index for index, seed in enumerate(design.seeds)}
    tasks.sort(key=lambda task: place[task.key.seed])
    if paths and tasks:
        check_writable(paths[tasks[0].key])
    total = len(runs) + len(tasks)
    # A local worker could not import a function of a script or a notebook.
    here = [task for task in tasks if isinstance(task.algorithm, Own) and not sends_functions]
    away = [task for task in tasks if sends_functions or not isinstance(task.algorithm, Own)]
    with (
        tqdm(desc=bar_title, total=total, initial=len(runs), unit="run", disable=bar_title is None) as bar,
        closing(finish(perform, away, executor)) as results,
    ):
        for task, record in itertools.chain(finish(perform, here, None), results):
            if paths:
                write_run(paths[task.key], record)
            runs[task.key] = run_from(record, design, task.key, "a worker's result")
            bar.update()
    comparison = Comparison(design, runs, ideal, scale, references or {})
    if home is not None:
        table.write({"runs.csv": csv_of(comparison.rows)})
    return comparison
