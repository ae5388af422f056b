"""The closed-form methods of `psynth perm`."""

from collections.abc import Callable
from dataclasses import replace

from psynth.builders import arrangements
from psynth.builders.canvas import ringed
from psynth.builders.four_move import four_move
from psynth.builders.selector import selector
from psynth.builders.two_generator import ROTATE, SWAP, SWAP_AND_RESHAPE, two_generator
from psynth.formats import fields
from psynth.model.errors import InputError
from psynth.model.geometry import Box, Cell
from psynth.model.results import Result, Status
from psynth.model.specs import PermutationSpec, entries, shape_of
from psynth.model.workspace import Piece, Workspace
from psynth.verifier.checks import certify, contract_for

# These methods take up to 6N² moves or 4N² obstacles, and every result is simulated.
MAX_GENERAL_PARTICLES = 256

# The box, the obstacles, the moves for each target, and what else there is to report.
_Built = tuple[Box, set[Cell], list[str], dict[str, object]]


def build_permutation(spec: PermutationSpec, method: str | None = None) -> Result:
    """Build and verify a workspace. The default method is four-move for one target, and select for a list."""
    method = fields.choice(method or ("select" if "targets" in spec.stated else "four-move"), "--method", list(METHODS))
    box, obstacles, sequences, details = METHODS[method](spec)
    pieces = tuple(Piece(1 + x, 1 + y, label=label) for (x, y), label in entries(spec.source))
    workspace = ringed(Workspace(box, frozenset(obstacles), pieces=pieces, spec=spec.document))
    if method == "four-move":
        workspace = replace(workspace, clock=SWAP)
    else:
        workspace = replace(workspace, sequences=tuple(sequences))
    if cause := next((cause for _, cause in contract_for(spec).differences(workspace)), None):
        raise InputError(f"{method} cannot obey this spec: {cause}; --method smallest can")
    checked = certify(workspace, spec)
    details = {"method": method, "sequences": sequences, "obstacles": workspace.inner_obstacles, **details}
    return Result(Status.OK, f"built by {method}; simulated {checked.summary}", workspace, details=details)


def _four_move(spec: PermutationSpec) -> _Built:
    if len(spec.targets) > 1:
        raise InputError("four-move takes one target; for several, use --method select")
    source, target = shape_of(spec.source), shape_of(spec.targets[0])
    order = arrangements.assignment(spec.source, spec.targets[0])
    repeats: dict[str, object] = {"order": arrangements.period_of(order)} if source == target else {}
    return *four_move(source, target, order), [SWAP], repeats


def _select(spec: PermutationSpec) -> _Built:
    choices = [(shape_of(target), arrangements.assignment(spec.source, target)) for target in spec.targets]
    return *selector(shape_of(spec.source), choices), {}


def _shapes(spec: PermutationSpec) -> tuple[Box, list[Box]]:
    """The source's shape, and the other shapes that targets have."""
    source = shape_of(spec.source)
    if source.area > MAX_GENERAL_PARTICLES:
        raise InputError(f"{source.area:,} particles are more than this method's limit of {MAX_GENERAL_PARTICLES}")
    return source, sorted({shape_of(target) for target in spec.targets} - {source})


def _two_generator(spec: PermutationSpec) -> _Built:
    source, others = _shapes(spec)
    if len(others) > 1:
        raise InputError("two-generator reshapes to one shape only; for several, use --method n-log-n")
    sequences = []
    for target in spec.targets:
        order, ending = arrangements.assignment(spec.source, target), ""
        if shape_of(target) != source:
            swap = arrangements.transposition(source.area, 1)
            order, ending = [swap[place] for place in order], SWAP_AND_RESHAPE
        sequences.append("".join(SWAP if step == "s" else ROTATE for step in arrangements.bubble_word(order)) + ending)
    return *two_generator(source, (others or [source])[0]), sequences, {}


def _n_log_n(spec: PermutationSpec) -> _Built:
    source, others = _shapes(spec)
    size = source.area
    generators = [arrangements.rotation(size), *(arrangements.transposition(size, j) for j in range(1, size))]
    choices = [(source, order) for order in generators] + [(shape, list(range(size))) for shape in others]
    box, obstacles, moves = selector(source, choices)
    sequences = []
    for target in spec.targets:
        steps = arrangements.star_word(arrangements.assignment(spec.source, target))
        steps += [size + i for i, shape in enumerate(others) if shape == shape_of(target)]
        sequences.append("".join(moves[step] for step in steps))
    return box, obstacles, sequences, {"moves_lower_bound": arrangements.fewest_moves_for_all(size)}


METHODS: dict[str, Callable[[PermutationSpec], _Built]] = {
    "four-move": _four_move,
    "select": _select,
    "two-generator": _two_generator,
    "n-log-n": _n_log_n,
}
