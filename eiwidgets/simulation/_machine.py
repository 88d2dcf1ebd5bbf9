"""What the kernels need from the compiler and the processor. There is no science in here."""

from functools import partial
from typing import Any

import numba
import numba.extending
from llvmlite import ir

# numba's own annotations describe these as Python sees them, not as compiled code does.
int64: Any = numba.int64
uint64: Any = numba.uint64
intrinsic: Any = numba.extending.intrinsic

_NEWEST_NUMBA_TRIED = (0, 68)
# Compiled code runs beside other threads, and with no checks for division by zero.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def compiled(function: Any) -> Any:
    """Compile a kernel on first use, and keep the result on disk."""
    try:
        kernel: Any = numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # no folder for the cache is writable
        return numba.njit(function, **_OPTIONS)
    if numba.version_info.short <= _NEWEST_NUMBA_TRIED:
        kernel._cache.load_overload = partial(_load, kernel._cache)
    return kernel


def _load(cache: Any, signature: Any, context: Any) -> Any:
    """Read a kernel from the cache, without first importing all of the compiler as numba would.

    That takes a third of the start-up time, and code that is compiled already needs only the
    allocator. Both names are numba's private ones, so a newer numba is left to its own way.
    """
    from numba.core.runtime import rtsys

    rtsys.initialize(context)
    with cache._guard_against_spurious_io_errors():
        return cache._load_overload(signature, context)


def helper(function: Any) -> Any:
    """Make a function that kernels can call. It compiles faster than a kernel of its own would."""
    return numba.extending.register_jitable(**_OPTIONS)(function)


@intrinsic
def multiply(_: Any, a: Any, b: Any) -> Any:
    """The high and low words of a 128-bit product: one instruction, with no name in Python.

    Read `a` as a fraction of 2⁶⁴, and these are the whole and fractional parts of a × b.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        wide, word = ir.IntType(128), ir.IntType(64)
        product = builder.mul(*(builder.zext(argument, wide) for argument in arguments))
        words = [builder.trunc(part, word) for part in (builder.lshr(product, wide(64)), product)]
        return context.make_tuple(builder, signature.return_type, words)

    return numba.types.UniTuple(uint64, 2)(uint64, uint64), generate


@helper
def random_bits(state: int) -> tuple[int, int]:
    """Return the next state and 64 random bits, by Wang Yi's generator wyrand.

    A call to NumPy's generator would cost more than all the rest of a candidate.
    """
    state += uint64(0xA0761D6478BD642F)
    high, low = multiply(state, state ^ uint64(0xE7037ED1A0B428DB))
    return state, high ^ low
