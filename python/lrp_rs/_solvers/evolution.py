"""The paper's three evolutionary algorithms, with the values of its Table 3 as defaults."""

from dataclasses import dataclass
from typing import ClassVar

from .. import _core
from .._base.checks import flag, number, whole
from .._base.errors import InputError
from .._base.limits import MAX_GENES, MAX_POPULATION
from .._model.front import Front
from .run import Algorithm, Run


class _Default(int):
    """A value that the caller did not choose, and that therefore yields to what the caller did."""


_TEN, _HUNDRED, _THREE_HUNDRED = _Default(10), _Default(100), _Default(300)


def _generations(value: int) -> int:
    return value if isinstance(value, _Default) else whole("generations", value, 1)


def _chance(name: str, value: float) -> float:
    return number(name, value, high=1.0)


def _size(name: str, value: int) -> int:
    return whole(name, value, 2, MAX_POPULATION)


def _grids(value: int) -> int:
    return whole("grids", value, 1, MAX_POPULATION)


def _check_fits(run: Run, population: int) -> None:
    customers = run.problem.num_customers
    if population * customers > MAX_GENES:
        raise InputError(
            f"population must be at most {MAX_GENES // customers:,} with {customers:,} customers, "
            f"not {population:,}"
        )


class _Evolutionary(Algorithm):
    generations: int
    memetic: bool

    @property
    def _model(self) -> str:
        return "hybrid" if self.memetic else self.name

    def _course(self, run: Run) -> tuple[int | None, int | None, bool]:
        yields = isinstance(self.generations, _Default) and (run.time_limit or run.evaluations)
        return run.iterations or (None if yields else self.generations), run.evaluations, self.memetic


@dataclass(frozen=True, kw_only=True)
class Nsga2(_Evolutionary):
    """NSGA-II: binary tournaments, non-dominated sorting and crowding distance.

    Args:
        population: the plans kept, and the children made in each generation.
        generations: unless it is given, any limit of `solve` takes its place. `iterations` always does.
        crossover: the chance that a pair of parents is crossed.
        mutation: the chance that a child is mutated.
        memetic: start from constructed plans, and improve each child with the default search's moves.
            It then takes every rule. False is the paper's algorithm.
    """

    name: ClassVar[str] = "nsga2"
    population: int = 100
    generations: int = _HUNDRED
    crossover: float = 0.8
    mutation: float = 0.3
    memetic: bool = False

    def __post_init__(self) -> None:
        self._keep(
            population=_size("population", self.population),
            generations=_generations(self.generations),
            memetic=flag("memetic", self.memetic),
            crossover=_chance("crossover", self.crossover),
            mutation=_chance("mutation", self.mutation),
        )

    def _solve(self, run: Run) -> Front:
        _check_fits(run, self.population)
        course = self._course(run)
        return run.in_core(_core.nsga2(course, self.population, self.crossover, self.mutation))


@dataclass(frozen=True, kw_only=True)
class Paes(_Evolutionary):
    """The (1+1) Pareto archived evolution strategy. A generation is 100 steps.

    Args:
        generations: unless it is given, any limit of `solve` takes its place. `iterations` always does.
        archive: the most plans kept. Unless it is given, a memetic run keeps 100.
        grids: the adaptive grid's divisions along each objective.
        memetic: start from constructed plans, and improve each child with the default search's moves.
            It then takes every rule. False is the paper's algorithm.
    """

    name: ClassVar[str] = "paes"
    generations: int = _HUNDRED
    archive: int = _TEN
    grids: int = 6
    memetic: bool = False

    def __post_init__(self) -> None:
        self._keep(
            generations=_generations(self.generations),
            memetic=flag("memetic", self.memetic),
            archive=100 if self.memetic and self.archive is _TEN else _size("archive", self.archive),
            grids=_grids(self.grids),
        )

    def _solve(self, run: Run) -> Front:
        return run.in_core(_core.paes(self._course(run), self.archive, self.grids))


@dataclass(frozen=True, kw_only=True)
class Pesa(_Evolutionary):
    """The Pareto envelope-based selection algorithm, which selects and archives by squeeze factor.

    Args:
        population: the children made in each generation.
        generations: unless it is given, any limit of `solve` takes its place. `iterations` always does.
        crossover: the chance that a child has two parents. Every child is mutated.
        grids: the adaptive grid's divisions along each objective.
        archive: the most plans kept.
        memetic: start from constructed plans, and improve each child with the default search's moves.
            It then takes every rule. False is the paper's algorithm.
    """

    name: ClassVar[str] = "pesa"
    population: int = 100
    generations: int = _THREE_HUNDRED
    crossover: float = 0.9
    grids: int = 3
    archive: int = 100
    memetic: bool = False

    def __post_init__(self) -> None:
        self._keep(
            population=_size("population", self.population),
            generations=_generations(self.generations),
            memetic=flag("memetic", self.memetic),
            crossover=_chance("crossover", self.crossover),
            grids=_grids(self.grids),
            archive=_size("archive", self.archive),
        )

    def _solve(self, run: Run) -> Front:
        _check_fits(run, self.population)
        course = self._course(run)
        return run.in_core(_core.pesa(course, self.population, self.crossover, self.grids, self.archive))
