"""For every two integers of an axis, the least that their difference can be under the bounds asserted so far.

A row is never changed: a bound adds new versions of the rows that it raises. So undoing it is cheap, and the old
versions tell which bounds imply a distance.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from psynth.compiling import part, small_part, trailing_zeros
from psynth.solvers.dense import MOST_VARIABLES, SPAN
from psynth.solvers.dense.memory import (
    FALSE,
    IMPLIED,
    LANES,
    MOST_ROW_BYTES,
    MOST_ROWS,
    MOST_VERSIONS,
    TRUE,
    Memory,
    add_cause,
    assign,
    negation,
    variable_of,
)


def _raise_vector(context: Any, rows: Any, old: Any, via: Any, new: Any, base: Any, gaps: Any, pair: Any) -> Any:
    """Write max(old, base + via) at `new`. Gives a bit for each lane that may have passed an awake literal's gap."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        vector, word = ir.VectorType(ir.IntType(8), LANES), ir.IntType(32)
        stack, old, via, new, base, both_gaps, pair = arguments

        def pointer(kind: Any, array: Any, index: Any) -> Any:
            data = context.make_array(kind)(context, builder, array).data
            return builder.bitcast(builder.gep(data, [index]), vector.as_pointer())

        before, through = (builder.load(pointer(rows, stack, at), align=1) for at in (old, via))
        least, most = (
            builder.load(pointer(gaps.dtype, each, pair), align=1) for each in cgutils.unpack_tuple(builder, both_gaps)
        )
        one = builder.insert_element(vector(None), builder.trunc(base, vector.element), word(0))
        spread = builder.shuffle_vector(one, one, ir.VectorType(word, LANES)(None))
        kind = ir.FunctionType(vector, [vector] * 2)
        saturating_sum = cgutils.get_or_insert_function(builder.module, kind, f"llvm.sadd.sat.v{LANES}i8")
        offered = builder.call(saturating_sum, [spread, through])
        rises = builder.icmp_signed(">", offered, before)
        builder.store(builder.select(rises, offered, before), pointer(rows, stack, new), align=1)
        matters = builder.and_(builder.icmp_signed(">=", offered, least), builder.icmp_signed("<", before, most))
        return builder.zext(builder.bitcast(builder.and_(rises, matters), ir.IntType(LANES)), ir.IntType(64))

    return types.int64(rows, *[types.int64] * 4, gaps, types.int64), emit


raise_vector: Any = intrinsic(_raise_vector)


@small_part
def _axis_of(memory: Memory, integer: int) -> tuple[int, int]:
    """The first integer of its axis, and the one after the last."""
    return (0, memory.x_integers) if integer < memory.x_integers else (memory.x_integers, memory.integers)


@small_part
def _column(memory: Memory, integer: int) -> int:
    return integer - _axis_of(memory, integer)[0]


@small_part
def _pair(memory: Memory, greater: int, lesser: int) -> int:
    return greater * memory.row_bytes + _column(memory, lesser)


@small_part
def distance(memory: Memory, greater: int, lesser: int) -> int:
    return memory.rows[memory.latest[greater] + _column(memory, lesser)]


@part
def define(memory: Memory, variable: int, greater: int, lesser: int, gap: int) -> None:
    memory.is_atom[variable] = True
    for literal in range(2 * variable, 2 * variable + 2):
        memory.greater[literal], memory.lesser[literal], memory.gap[literal] = greater, lesser, gap
        pair = _pair(memory, greater, lesser)
        memory.next_of_pair[literal], memory.first_of_pair[pair] = memory.first_of_pair[pair], literal
        greater, lesser, gap = lesser, greater, 1 - gap


@part
def literal_for(memory: Memory, greater: int, lesser: int, gap: int) -> int:
    """The literal for a bound. It is a constant if the distances decide it, and is made if it is new."""
    if distance(memory, greater, lesser) >= gap:
        return TRUE
    if distance(memory, lesser, greater) + gap > 0:
        return FALSE
    literal = memory.first_of_pair[_pair(memory, greater, lesser)]
    while literal and memory.gap[literal] != gap:
        literal = memory.next_of_pair[literal]
    if literal:
        return literal
    if memory.variables == MOST_VARIABLES - 1:
        memory.is_full = True
        return TRUE
    define(memory, memory.variables, greater, lesser, gap)
    memory.variables += 1
    return 2 * memory.variables - 2


@small_part
def is_implied(memory: Memory, literal: int) -> bool:
    return distance(memory, memory.greater[literal], memory.lesser[literal]) >= memory.gap[literal]


@small_part
def notice(memory: Memory, literal: int) -> None:
    """Watch an atom. From now on it is assigned as soon as the distances imply it. They must leave it open now."""
    pair, gap = _pair(memory, memory.greater[literal], memory.lesser[literal]), memory.gap[literal]
    memory.least_gap[pair], memory.most_gap[pair] = min(memory.least_gap[pair], gap), max(memory.most_gap[pair], gap)


@small_part
def _new_row(memory: Memory, integer: int, cause: int) -> int:
    row = memory.rows_used
    memory.rows_used += 1
    memory.owner[row], memory.cause[row] = integer, cause
    memory.version[memory.versions[integer] * memory.integers + integer] = row
    memory.versions[integer] += 1
    memory.latest[integer] = row * memory.row_bytes
    return row * memory.row_bytes


@part
def forget_bounds(memory: Memory) -> None:
    memory.rows_used = 0
    for integer in range(memory.integers):
        memory.versions[integer] = 0
        row = _new_row(memory, integer, TRUE)
        for column in range(memory.row_bytes):
            pair = integer * memory.row_bytes + column
            memory.rows[row + column], memory.least_gap[pair], memory.most_gap[pair] = -SPAN, SPAN, -SPAN
        memory.rows[row + _column(memory, integer)] = 0


@small_part
def undo_rows(memory: Memory, kept: int) -> None:
    for row in range(kept, memory.rows_used):
        memory.versions[memory.owner[row]] -= 1
    for integer in range(memory.integers):
        row = memory.version[(memory.versions[integer] - 1) * memory.integers + integer]
        memory.latest[integer] = row * memory.row_bytes
    memory.rows_used = kept


@part
def add_bound(memory: Memory, greater: int, lesser: int, gap: int, cause: int) -> bool:
    """Assigns the literals that follow. Returns False if the distances rule it out."""
    if distance(memory, greater, lesser) >= gap:
        return True
    if distance(memory, lesser, greater) + gap > 0:
        return False
    rows_then = memory.rows_used + memory.integers
    if rows_then > MOST_ROWS or rows_then * memory.row_bytes > MOST_ROW_BYTES:
        memory.is_full = True
        return True
    first, end = _axis_of(memory, greater)
    via, gaps = memory.latest[lesser], (memory.least_gap, memory.most_gap)
    to_greater, to_lesser = (
        (greater - first) & 0xFFFF,
        (lesser - first) & 0xFFFF,
    )  # spares the test for negative indices
    for integer in range(first & 0xFFFF, end):
        old = memory.latest[integer]
        base = memory.rows[old + to_greater] + gap
        if base <= memory.rows[old + to_lesser]:
            continue
        if (memory.versions[integer] + 1) * memory.integers > MOST_VERSIONS:
            memory.is_full = True
            return True
        new, pairs = _new_row(memory, integer, cause), integer * memory.row_bytes
        for at in range(0, end - first, LANES):
            risen = raise_vector(memory.rows, old + at, via + at, new + at, base, gaps, pairs + at)
            while risen:
                column = at + trailing_zeros(risen)
                _assign_implied(memory, pairs + column, memory.rows[new + column])
                risen &= risen - 1
    return True


@small_part
def _assign_implied(memory: Memory, pair: int, apart: int) -> None:
    literal = memory.first_of_pair[pair]
    while literal:
        if (
            memory.gap[literal] <= apart
            and not memory.value[literal]
            and memory.awake_in[variable_of(literal)] == memory.question
        ):
            assign(memory, literal, IMPLIED)
        literal = memory.next_of_pair[literal]


@part
def explain(memory: Memory, literal: int) -> None:
    """Add the negations of the bounds that imply it to the causes, but for those from before the first choice.

    The first version of a row that reaches the gap was made by a bound on the path, which leaves two shorter paths.
    """
    paths, waiting, count = memory.paths, 0, memory.integers
    greater, lesser, gap = int(memory.greater[literal]), int(memory.lesser[literal]), int(memory.gap[literal])
    while True:
        column, low, high = _column(memory, lesser), 0, 0 if greater == lesser else memory.versions[greater] - 1
        while low < high:
            middle = (low + high) >> 1
            if memory.rows[memory.version[middle * count + greater] * memory.row_bytes + column] >= gap:
                high = middle
            else:
                low = middle + 1
        row = memory.version[low * count + greater]
        if row >= memory.rows_by[0]:
            cause = memory.cause[row]
            add_cause(memory, negation(cause))
            earlier = memory.version[(low - 1) * count + greater] * memory.row_bytes
            leading = memory.rows[earlier + _column(memory, memory.greater[cause])]
            paths[waiting, 0], paths[waiting, 1], paths[waiting, 2] = greater, memory.greater[cause], leading
            waiting += 1
            greater, gap = int(memory.lesser[cause]), gap - leading - memory.gap[cause]
        elif waiting:
            waiting -= 1
            greater, lesser, gap = int(paths[waiting, 0]), int(paths[waiting, 1]), int(paths[waiting, 2])
        else:
            return


@part
def settle_values(memory: Memory) -> None:
    """Halfway between the least solution that is nowhere below `near` and the greatest that is nowhere above it."""
    for integer in range(memory.integers):
        first, end = _axis_of(memory, integer)
        raised = lowered = int(memory.near[integer])
        for other in range(first, end):
            raised = max(raised, memory.near[other] + distance(memory, integer, other))
            lowered = min(lowered, memory.near[other] - distance(memory, other, integer))
        memory.values[integer] = (raised + lowered) >> 1


@small_part
def holds_for(memory: Memory, literal: int, values: Any) -> bool:
    return values[memory.greater[literal]] >= values[memory.lesser[literal]] + memory.gap[literal]
