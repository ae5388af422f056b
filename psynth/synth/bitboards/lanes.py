"""A vector of unsigned words, as a value for compiled code. Each lane holds one picture's bit board.

The operators are those of integers, and a plain integer on the right stands for itself in every lane. They become
LLVM's own vector instructions, which it maps to whatever the machine has: AVX-512, AVX2, SSE2 or NEON.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

# Four AVX2 registers, whose independent instructions fill the processor's pipes. See docs/internals/census.md.
VECTOR_BYTES = 128
_REGISTER_BITS = 256
_INDEX, _MASK = ir.IntType(32), ir.IntType(64)


class _Lanes(types.Type):
    def __init__(self, bits: int) -> None:
        self.vector = ir.VectorType(ir.IntType(bits), 8 * VECTOR_BYTES // bits)
        super().__init__(f"Lanes({bits})")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Lanes) -> None:
        super().__init__(manager, kind, kind.vector)


def _spread(builder: Any, value: Any, vector: Any) -> Any:
    """A vector as it is, or a 64-bit integer in every lane."""
    if isinstance(value.type, ir.VectorType):
        return value
    one = builder.insert_element(vector(None), builder.trunc(value, vector.element), _INDEX(0))
    return builder.shuffle_vector(one, one, ir.VectorType(_INDEX, vector.count)(None))


def _define(function: Callable[..., Any], emit: Callable[..., Any], gives_mask: bool = False) -> None:
    def typer(left: Any, right: Any) -> Any:
        return (types.int64 if gives_mask else left) if isinstance(left, _Lanes) else None

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return emit(builder, arguments[0], _spread(builder, arguments[1], arguments[0].type))

    type_callable(function)(lambda context: typer)
    for right in (_Lanes, types.Integer):
        lower_builtin(function, _Lanes, right)(lower)


def _comparison(sign: str) -> Callable[..., Any]:
    """A comparison of vectors. It gives an integer with a bit for each lane."""
    return lambda builder, left, right: builder.zext(
        builder.bitcast(builder.icmp_unsigned(sign, left, right), ir.IntType(left.type.count)), _MASK
    )


for _function, _name in (
    (operator.and_, "and_"),
    (operator.or_, "or_"),
    (operator.xor, "xor"),
    (operator.add, "add"),
    (operator.sub, "sub"),
    (operator.mul, "mul"),
    (operator.lshift, "shl"),
    (operator.rshift, "lshr"),
):
    _define(_function, getattr(ir.IRBuilder, _name))
for _function, _name in ((operator.eq, "=="), (operator.ne, "!="), (operator.lt, "<"), (operator.gt, ">")):
    _define(_function, _comparison(_name), gives_mask=True)

type_callable(operator.invert)(lambda context: lambda value: value if isinstance(value, _Lanes) else None)
lower_builtin(operator.invert, _Lanes)(lambda context, builder, signature, arguments: builder.not_(arguments[0]))


def least(left: Any, right: Any) -> Any:
    """The lesser word of each lane."""
    raise NotImplementedError("only for compiled code")


_define(least, lambda builder, left, right: builder.select(builder.icmp_unsigned("<", left, right), left, right))


def _where_none(context: Any, lanes: Any) -> Any:
    """Every bit in the lanes that are 0, which as a number is -1; and 0 in the others."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.sext(builder.icmp_unsigned("==", arguments[0], lanes.vector(None)), lanes.vector)

    return lanes(lanes), emit


def _pointer(context: Any, builder: Any, kind: Any, place: Any, vector: Any) -> Any:
    array, index = place
    data = context.make_array(kind)(context, builder, array).data
    return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())


def _load(context: Any, array: Any, index: Any) -> Any:
    """The words of a flat array from this index on."""
    lanes = _Lanes(array.dtype.bitwidth)

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_pointer(context, builder, array, arguments, lanes.vector), align=4)

    return lanes(array, types.int64), emit


def _store(context: Any, array: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _pointer(context, builder, array, arguments[:2], lanes.vector), align=4)
        return context.get_dummy_value()

    return types.void(array, types.int64, lanes), emit


def _append(context: Any, array: Any, index: Any, lanes: Any, chosen: Any) -> Any:
    """Store the chosen lanes side by side from this index on. No more words are spoiled than `store` would write."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        words, at, vector, mask = arguments
        has_avx2 = "+avx2" in context.codegen().magic_tuple()[2].split(",")
        size = _REGISTER_BITS // lanes.vector.element.width if has_avx2 else 1
        for first in range(0, vector.type.count, size):
            numbers = ir.VectorType(_INDEX, size)(list(range(first, first + size)))
            group = builder.shuffle_vector(vector, vector, numbers)
            bits = builder.and_(builder.lshr(mask, _MASK(first)), _MASK((1 << size) - 1))
            packed = _packed(context, builder, group, bits) if has_avx2 else group
            builder.store(packed, _pointer(context, builder, array, (words, at), group.type), align=4)
            at = builder.add(at, builder.ctpop(bits))
        return context.get_dummy_value()

    return types.void(array, types.int64, lanes, types.int64), emit


def _packed(context: Any, builder: Any, register: Any, chosen: Any) -> Any:
    """Pack the chosen lanes of a register, by one permutation of its eight 32-bit parts, from a table.

    LLVM does not find this instruction by itself.
    """
    size, parts = register.type.count, ir.VectorType(_INDEX, 8)
    orders = [sorted(range(8), key=lambda part: ~bits >> part * size // 8 & 1) for bits in range(1 << size)]
    table = context.insert_const_bytes(builder.module, np.array(orders, np.int32).tobytes(), f"orders_of_{size}")
    order = builder.load(builder.gep(builder.bitcast(table, parts.as_pointer()), [chosen]), align=1)
    permute = cgutils.get_or_insert_function(builder.module, ir.FunctionType(parts, [parts] * 2), "llvm.x86.avx2.permd")
    return builder.bitcast(builder.call(permute, [builder.bitcast(register, parts), order]), register.type)


def _ones_in(context: Any, lanes: Any) -> Any:
    """The number of set bits in each lane."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector = lanes.vector
        name = f"llvm.ctpop.v{vector.count}i{vector.element.width}"
        return builder.call(
            cgutils.get_or_insert_function(builder.module, ir.FunctionType(vector, [vector]), name), arguments
        )

    return lanes(lanes), emit


def _lane(context: Any, lanes: Any, number: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.extract_element(*arguments), _MASK)

    return types.int64(lanes, types.int64), emit


load: Any = intrinsic(_load)
store: Any = intrinsic(_store)
append: Any = intrinsic(_append)
ones_in: Any = intrinsic(_ones_in)
lane: Any = intrinsic(_lane)
where_none: Any = intrinsic(_where_none)
