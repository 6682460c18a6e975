"""Array types, and conversion of arguments to arrays that no caller can change."""

from __future__ import annotations

from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from .checks import shown
from .errors import InputError

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
AnyArray = TypeVar("AnyArray", bound=NDArray[Any])


def frozen(array: AnyArray) -> AnyArray:
    array.setflags(write=False)
    return array


class ReadOnlyArrays:
    """Keeps a dataclass's arrays read-only, also in a copy or a pickle, which would lose that flag."""

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                frozen(value)

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        self.__post_init__()


class Unshared(np.ndarray[Any, Any]):
    """An array that the package has just read, and no caller holds. It need not be copied."""


def numeric(name: str, value: object, kinds: str = "iuf") -> NDArray[Any]:
    """The argument as an array of numbers. It is not copied, so its shape can be refused cheaply."""
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked values: fill them first")
    try:
        array = np.asarray(value)
        if array.dtype == object and not any(isinstance(item, str | bytes) for item in array.flat):
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be numbers in rows of equal length, not {shown(value)}") from None
    except MemoryError:
        raise InputError(f"{name} is too large for the memory that is free") from None
    if array.dtype.kind not in kinds:
        raise InputError(f"{name} must hold numbers, not {shown(value)}")
    return array


def float_copy(name: str, value: object, shape: tuple[int, ...], meaning: str) -> Floats:
    array = numeric(name, value)
    if array.shape != shape:
        raise InputError(f"{name} must have shape {shape} ({meaning}), not {array.shape}")
    convert = np.asarray if isinstance(value, Unshared) else np.array
    return convert(array, dtype=np.float64, order="C")


def node_numbers(name: str, value: object, ndim: int, low: int, high: int) -> Ints:
    """A copy of whole numbers from `low` to `high`."""
    array = numeric(name, value)
    if array.ndim != ndim:
        kind = "a list of node numbers" if ndim == 1 else f"an array of {ndim} dimensions"
        raise InputError(f"{name} must be {kind}, not {shown(value)}")
    fine = (array >= low) & (array <= high)
    if array.dtype.kind == "f":
        fine &= array == np.floor(array)
    if not fine.all():
        place = np.argwhere(~fine)[0]
        raise InputError(
            f"{name}[{', '.join(map(str, place))}] must be a whole number from {low} to {high}, "
            f"not {shown(array[tuple(place)])}"
        )
    return np.array(array, dtype=np.int64, order="C")
