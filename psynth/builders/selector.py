"""Several permutations in one workspace, chosen by a binary tree of l and r moves.

The block rises from its corner and travels down the tree in one piece. Under each leaf it is spread,
sorted and gathered in a band of rows of its own, slides to the left wall, and drops back into the corner.
"""

from collections.abc import Sequence

from psynth.builders.canvas import check_size
from psynth.builders.four_move import place_cell, sorting_stops
from psynth.model.geometry import Box, Cell, cells_between


def selector(source: Box, choices: Sequence[tuple[Box, Sequence[int]]]) -> tuple[Box, set[Cell], list[str]]:
    """The box, the obstacles and each choice's moves (at most 2⌈log2 k⌉ + 7), for a block at (1, 1)."""
    width, height = source
    shaft = max(width, *(target.width for target, _ in choices))
    pitch = 2 * width + 2 * source.area + 3
    lefts = [shaft + 3 + i * pitch for i in range(len(choices))]
    spread_top = 1 + sum(target.height + 1 for target, _ in choices) + source.area
    depth = (len(choices) - 1).bit_length()
    top = spread_top + 1 + depth * (height + 1)
    box = Box(lefts[-1] + width + 2 * source.area + 1, top + height + 1)
    check_size(box, len(choices) * (2 * source.area + 2 * width + 2 * height))
    obstacles: set[Cell] = set()

    def stand(first: int, last: int) -> int:
        """The block's x above these leaves: the leaf's own, or in the gap that divides them."""
        return lefts[first] if first == last else lefts[(first + last + 1) // 2] - width - 1

    def wall(x: int, y: int) -> None:
        obstacles.update(cells_between((x, y), (x, y + height - 1)))

    def branch(first: int, last: int, y: int) -> list[str]:
        if first == last:
            return [""]
        middle, x = (first + last + 1) // 2, stand(first, last)
        obstacles.update(cells_between((x, y - 1), (x + width - 1, y - 1)))
        wall(stand(first, middle - 1) - 1, y)
        wall(stand(middle, last) + width, y)
        below = y - height - 1
        return ["dl" + rest for rest in branch(first, middle - 1, below)] + [
            "dr" + rest for rest in branch(middle, last, below)
        ]

    wall(stand(0, len(choices) - 1) + width, top)
    paths = branch(0, len(choices) - 1, top - height - 1)
    band = spread_top - source.area
    for left, (target, order) in zip(lefts, choices):
        band -= target.height + 1
        obstacles.update((left + x, spread_top - (x + 1) * height) for x in range(width))
        cells = (place_cell(source, place) for place in range(source.area))
        rows = [spread_top - (x + 1) * height + 1 + y for x, y in cells]
        obstacles.update(sorting_stops(rows, order, target, left + width, band + 1))
    return box, obstacles, [f"ur{path}drdld" for path in paths]
