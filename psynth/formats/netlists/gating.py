"""Gates for a function that is given as a column of a table, or as a sum of products."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from functools import cache, lru_cache
from itertools import chain

from psynth.formats.truth_table import completions, merged
from psynth.model.netlist import FALSE, TRUE, Netlist, NetlistDraft

# Up to this many operands, a cover is also tried as a column, which finds its XORs.
_SMALL_COVER = 8
_NEGATE = str.maketrans("01", "10")


def column_builder(draft: NetlistDraft, variables: Sequence[int]) -> Callable[[str], int]:
    """Builds columns of 0, 1 and -, whose rows count up with the first variable as the highest bit.

    It splits on one variable after another, sharing equal parts and spending the don't-cares on the way.
    """

    @cache
    def build(column: str) -> int:
        if "1" not in column or "0" not in column:
            return TRUE if "1" in column else FALSE
        if column.lstrip("-")[0] == "1":
            return build(column.translate(_NEGATE)) ^ 1
        select = variables[len(variables) + 1 - len(column).bit_length()]
        low, high = column[: len(column) // 2], column[len(column) // 2 :]
        if same := merged(low, high):
            return build(same)
        if opposite := merged(low, high.translate(_NEGATE)):
            return draft.xor(select, build(opposite))
        return draft.mux(select, build(high), build(low))

    return build


def cover(draft: NetlistDraft, operands: Sequence[int], cubes: Sequence[str]) -> int:
    """True where some cube matches. A cube has 0, 1 or - for each operand."""
    if len(operands) <= _SMALL_COVER:
        return draft.insert(_small_cover(len(operands), frozenset(cubes)), operands)[0]
    return _factored(draft, _products(operands, cubes))


@lru_cache(4096)
def _small_cover(width: int, cubes: frozenset[str]) -> Netlist:
    draft = NetlistDraft([str(i) for i in range(width)])
    ones = {row for cube in cubes for row in completions(cube)}
    column = "".join("01"[row in ones] for row in completions("-" * width))
    ways = _factored(draft, _products(draft.input_nets, sorted(cubes))), column_builder(draft, draft.input_nets)(column)
    return min((draft.finish([("y", net)]) for net in ways), key=lambda netlist: len(netlist.gates))


def _products(operands: Sequence[int], cubes: Iterable[str]) -> list[frozenset[int]]:
    return [frozenset(net ^ (mark == "0") for net, mark in zip(operands, cube) if mark != "-") for cube in cubes]


def _factored(draft: NetlistDraft, products: Sequence[frozenset[int]]) -> int:
    """Take the commonest literal out of the products that have it, again and again."""
    if not all(products):
        return TRUE
    terms = []
    while products:
        literal, count = max(Counter(chain.from_iterable(products)).items(), key=lambda item: (item[1], -item[0]))
        if count == 1:
            terms += [all_of(draft, product) for product in products]
            break
        sharing = [product for product in products if literal in product]
        products = [product for product in products if literal not in product]
        common = frozenset.intersection(*sharing)
        terms.append(draft.and_(all_of(draft, common), _factored(draft, [product - common for product in sharing])))
    return any_of(draft, terms)


def balanced(combine: Callable[[int, int], int], nets: Iterable[int], nothing: int) -> int:
    """A tree and not a chain, since every level of gates costs a cycle."""
    level = sorted(nets) or [nothing]
    while len(level) > 1:
        level = [*map(combine, level[::2], level[1::2]), *level[len(level) // 2 * 2 :]]
    return level[0]


def all_of(draft: NetlistDraft, nets: Iterable[int]) -> int:
    return balanced(draft.and_, nets, TRUE)


def any_of(draft: NetlistDraft, nets: Iterable[int]) -> int:
    return balanced(draft.or_, nets, FALSE)
