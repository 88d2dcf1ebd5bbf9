"""What the kernels need from the compiler and the processor. There is no science in here."""

from typing import Any

import numba
import numba.extending
from llvmlite import ir

# numba's own annotations describe these as Python sees them, not as compiled code does.
uint64: Any = numba.uint64
intrinsic: Any = numba.extending.intrinsic


def compiled(function: Any) -> Any:
    """Compile on first use, to run beside other threads and with no checks for division by zero."""
    try:
        return numba.njit(function, cache=True, nogil=True, error_model="numpy")
    except RuntimeError:  # no folder for the cache is writable
        return numba.njit(function, nogil=True, error_model="numpy")


@intrinsic
def rarely(_: Any, condition: Any) -> Any:
    """The condition itself, with a hint that saves the registers for the common path."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [bit], ir.FunctionType(bit, [bit] * 2)
        )
        return builder.call(expect, [arguments[0], bit(0)])

    return numba.boolean(numba.boolean), generate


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


@compiled
def random_bits(state: int) -> tuple[int, int]:
    """Return the next state and 64 random bits, by Wang Yi's generator wyrand.

    A call to NumPy's generator would cost more than all the rest of a candidate.
    """
    state += uint64(0xA0761D6478BD642F)
    high, low = multiply(state, state ^ uint64(0xE7037ED1A0B428DB))
    return state, high ^ low
