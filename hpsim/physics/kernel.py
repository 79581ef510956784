"""Marks the functions that compiled code may call, and names the arrays that it may hold.

Compiled code makes no arrays and no text: set-up gives it the arrays that it works in, and its errors are constants.
"""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple, TypeVar

import numpy as np
import numpy.typing as npt


class ArrayKind(NamedTuple):
    """What compiled code must know of an array. Its size is free."""

    dtype: str
    ndim: int


Vector = Annotated[npt.NDArray[np.float64], ArrayKind("float64", 1)]
Matrix = Annotated[npt.NDArray[np.float64], ArrayKind("float64", 2)]
Indices = Annotated[npt.NDArray[np.int64], ArrayKind("int64", 1)]
# Indices that spare compiled code a test of each for counting from the end.
Unsigned = Annotated[npt.NDArray[np.uint32], ArrayKind("uint32", 1)]

# The numbers in a line of the processor's cache.
CACHE_LINE = 8

F = TypeVar("F", bound=Callable[..., Any])

KERNELS: dict[Callable[..., Any], dict[str, Any]] = {}


def kernel(function: F) -> F:
    """Mark a function as callable from compiled code. It stays an ordinary function, and numba is not imported."""
    KERNELS[function] = {}
    return function


def array_kernel(function: F) -> F:
    """Mark a kernel whose loops must vectorise: division by zero gives infinity there, in place of an exception."""
    KERNELS[function] = {"error_model": "numpy"}
    return function


def summing_kernel(function: F) -> F:
    """Mark a kernel that may add its terms in any order, so that the processor takes several at a time."""
    KERNELS[function] = {"fastmath": {"reassoc", "contract"}}
    return function
