"""What the compiled kernels share: numba's cache, a random number generator, and instructions that numba lacks."""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils, event
from numba.extending import intrinsic
from numpy.typing import NDArray

from psynth.caching import cache_for
from psynth.timing import begin_compiling, end_compiling

NEVER = 65535  # in a table of distances, which have 16 bits: no moves lead there


class _Compilations(event.Listener):
    """numba tells it of each function that it does not find in its cache."""

    def on_start(self, event: object) -> None:
        begin_compiling()

    def on_end(self, event: object) -> None:
        end_compiling()


event.register("numba:compile", _Compilations())


def cached(**options: Any) -> Callable[[Callable[..., Any]], Any]:
    """A decorator: `njit`, with a cache that notices a change to anything that the function uses."""

    def decorate(function: Callable[..., Any]) -> Any:
        compiled: Any = numba.njit(**options)(function)
        compiled._cache = cache_for(function)
        return compiled

    return decorate


inlined = numba.njit(inline="always", error_model="numpy")


def part(function: Callable[..., Any], forceinline: bool = False) -> Any:
    """A decorator for a function that is compiled with the kernel that calls it, and counts no references to arrays.

    numba would compile it again, with all that it calls, for each constant that it is given. Here that is once.
    """
    options: dict[str, Any] = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    compiled: Any = numba.njit(forceinline=forceinline, error_model="numpy", **options)(function)
    template_for = compiled.get_call_template
    compiled.get_call_template = lambda given, named: template_for(tuple(map(types.unliteral, given)), named)
    return compiled


def small_part(function: Callable[..., Any]) -> Any:
    """One that is always compiled into its caller."""
    return part(function, forceinline=True)


@inlined
def random_below(rng: NDArray[np.uint64], below: int) -> Any:
    """A random integer from Knuth's 64-bit linear congruential generator, whose state is the array's one word.

    `below` is under 2^32.
    """
    rng[0] = rng[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64(rng[0] >> np.uint64(33)) * below >> 31


@inlined
def chance(rng: NDArray[np.uint64]) -> Any:
    """A random number above 0, and at most 1."""
    return (1 + random_below(rng, 1 << 30)) / (1 << 30)


def _instruction(name: str) -> Any:
    """An instruction on the bits of 64-bit integers, as a function for compiled code."""

    @intrinsic
    def function(context: Any, value: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            never_zero = [context.get_constant(types.boolean, True)] if name in ("ctlz", "cttz") else []
            return getattr(builder, name)(arguments[0], *never_zero)

        return types.int64(types.int64), emit

    return function


ones, leading_zeros, trailing_zeros = _instruction("ctpop"), _instruction("ctlz"), _instruction("cttz")
reversed_bits = _instruction("bitreverse")


def _prefetch(context: Any, array: Any, index: Any) -> Any:
    """Ask for an element of a flat array, which will be needed soon."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        pointer, word = builder.bitcast(builder.gep(data, [arguments[1]]), cgutils.voidptr_t), cgutils.int32_t
        kind = ir.FunctionType(ir.VoidType(), [pointer.type, word, word, word])
        builder.call(
            builder.module.declare_intrinsic("llvm.prefetch", [pointer.type], kind),
            [pointer, word(1), word(3), word(1)],
        )
        return context.get_dummy_value()

    return types.void(array, types.int64), emit


prefetch: Any = intrinsic(_prefetch)


def _within(context: Any, array: Any, first: Any, low: Any, count: Any) -> Any:
    """How many of 16 32-bit elements, from the first on, are among the `count` values from `low` on."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, short = ir.VectorType(cgutils.int32_t, 16), ir.IntType(16)
        data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
        values = builder.load(builder.bitcast(builder.gep(data, [arguments[1]]), vector.as_pointer()), align=4)
        low, count = (
            builder.shuffle_vector(builder.insert_element(vector(None), each, short(0)), vector(None), vector(None))
            for each in arguments[2:]
        )
        flags = builder.icmp_unsigned("<", builder.sub(values, low), count)
        return builder.zext(builder.ctpop(builder.bitcast(flags, short)), ir.IntType(64))

    return types.int64(array, types.int64, types.int32, types.int32), emit


within: Any = intrinsic(_within)
