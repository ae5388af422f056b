"""Permutations as lists: `order[i]` is the place that the particle in place i goes to, in reading order."""

from collections import defaultdict
from collections.abc import Sequence
from math import ceil, lcm, lgamma, log

from psynth.model.specs import Matrix

Order = list[int]


def assignment(source: Matrix, target: Matrix) -> Order:
    """Send each particle to a place with its label, in short cycles.

    Those in place stay, and pairs that can trade places do. With two labels nothing else is left, so the
    result is an involution.
    """
    have, want = ([label for row in matrix for label in row] for matrix in (source, target))
    order = list(range(len(have)))
    waiting: dict[tuple[str, str], list[int]] = defaultdict(list)
    for place, (held, wanted) in enumerate(zip(have, want)):
        if partners := waiting.get((wanted, held)):
            partner = partners.pop()
            order[place], order[partner] = partner, place
        elif held != wanted:
            waiting[held, wanted].append(place)
    wanting: dict[str, list[int]] = defaultdict(list)
    for (_, wanted), places in waiting.items():
        wanting[wanted] += places
    for places in wanting.values():
        while places:
            # Follow the labels, and close a cycle as soon as one comes round again.
            path = [places.pop()]
            seen = {want[path[0]]: 0}
            while path:
                if (first := seen.get(have[path[-1]])) is None:
                    path.append(wanting[have[path[-1]]].pop())
                    seen[want[path[-1]]] = len(path) - 1
                    continue
                cycle, path[first:] = path[first:], []
                for place, following in zip(cycle, [*cycle[1:], cycle[0]]):
                    order[place] = following
                    del seen[want[place]]
    return order


def cycles_of(order: Sequence[int]) -> list[list[int]]:
    seen, cycles = set(), []
    for start in range(len(order)):
        cycle, place = [], start
        while place not in seen:
            seen.add(place)
            cycle.append(place)
            place = order[place]
        cycles += [cycle] * bool(cycle)
    return cycles


def period_of(order: Sequence[int]) -> int:
    """The permutation's order: how often it must be repeated to bring every particle back."""
    return lcm(*map(len, cycles_of(order)))


def transposition(size: int, other: int) -> Order:
    """Place 0 trades with another."""
    order = list(range(size))
    order[0], order[other] = other, 0
    return order


def rotation(size: int) -> Order:
    return [(place + 1) % size for place in range(size)]


def bubble_word(order: Sequence[int]) -> str:
    """The permutation in 's' (trade places 0 and 1) and 'r' (rotate): fewer than 3N²/2 letters.

    Picture the particles standing still on a circle, and a window of two that each 'r' moves back a step.
    The window bubble-sorts them, cutting the circle wherever leaves the fewest pairs out of order.
    """
    size = len(order)
    offset = min(range(size), key=lambda k: sum(abs((to + k) % size - place) for place, to in enumerate(order)))
    goal, done = [(to + offset) % size for to in order], list(range(size))
    word, window = [], 0
    while window != offset or goal != done:
        if window + 1 < size and goal[window] > goal[window + 1]:
            goal[window], goal[window + 1] = goal[window + 1], goal[window]
            word.append("s")
        else:
            window = (window - 1) % size
            word.append("r")
    return "".join(word)


def star_word(order: Sequence[int]) -> list[int]:
    """The permutation in at most 3(N-1)/2 steps: j > 0 trades places 0 and j, and 0 rotates."""

    def after_rotating(turns: int) -> list[int]:
        rest = [order[(place - turns) % len(order)] for place in range(len(order))]
        word = [0] * turns
        for first, *others in cycles_of(rest):
            if others:
                word += others if first == 0 else [first, *others, first]
        return word

    return min(map(after_rotating, range(len(order))), key=len)


def fewest_moves_for_all(size: int) -> int:
    """The paper's counting bound: with four moves to choose from, some arrangement needs log4(N!) of them."""
    return ceil(lgamma(size + 1) / log(4) - 1e-9)
