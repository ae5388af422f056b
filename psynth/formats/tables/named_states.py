"""State tables with a name for each state, and a row for each transition."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import permutations
from typing import NamedTuple

from psynth.formats.fields import port_name
from psynth.formats.machines import checking
from psynth.formats.machines.table import machine_document
from psynth.formats.tables import names
from psynth.formats.tables.column import Written
from psynth.formats.tables.hints import LIKENESS, Doubt, Hints, Reading
from psynth.formats.tables.state_names import ANY, StateNames, aliases, split_cell
from psynth.formats.tables.unfolding import unfolded
from psynth.formats.tables.values import NEVER_OCCURS, bits_of, mark_of, without_remark
from psynth.formats.tables.written import called, paired, spelled
from psynth.model.errors import InputError

_SIDE = re.compile(r"(?i)(?P<side>in|out)puts?\b[\s:(]*(?P<name>[^\s()]*)\)?")
_MOST_COMPARED = 16  # columns of words
_EVENT = re.compile(r"(?i)event|symbol|coin|trigger")
_OTHERWISE = re.compile(r"(?i)x|any|all|else|otherwise|default|always|none")


class States(NamedTuple):
    """The column of present states, and that of next ones; or None, if there is one for each value of the inputs."""

    present: Written
    following: Written | None


class _Signal(NamedTuple):
    column: Written
    words: list[str]  # the marks of each row

    @property
    def names(self) -> list[str]:
        """The names of its bits. `Input X` is X, and a column of several bits is a bus."""
        side = _SIDE.fullmatch(self.column.title)
        return names.bus_bits(
            port_name(side["name"] if side and side["name"] else self.column.title), len(self.words[0])
        )


def state_columns(written: Sequence[Written], hints: Hints) -> States | None:
    """The columns that hold a machine's states, or None unless its states have names, or it has a column for each value
    of the inputs.
    """
    columns = [column for column in written if not column.is_gap]
    pairs = [pair for text in hints.state for pair in paired(text, lambda word: called(word, columns))]
    if pairs:
        return next((States(*pair) for pair in pairs if not _has_bits_alone(pair[0])), None)
    return _by_headings(columns) or _by_cells(columns, written)


def _valued(columns: Sequence[Written]) -> list[Written]:
    return [each for each in columns if names.assignment_in(each.title) or re.fullmatch("[01]+", each.title)]


def _by_headings(columns: Sequence[Written]) -> States | None:
    if not (present := next((column for column in columns if _is_called(column, names.PRESENT_HEADING)), None)):
        return None
    if len(_valued(columns)) > 1:
        return States(present, None)
    if _has_bits_alone(present):
        return None
    others = [column for column in columns if column is not present]
    nexts, leading = list(filter(_is_next, others)), [column for column in others if _leads_to(column, present)]
    if len(nexts) != 1 and len(leading) > 1 and len(set(present.cells)) == len(present.cells):
        return States(present, None)  # its columns are for values that have names
    return States(present, nexts[0]) if nexts else None


def _by_cells(columns: Sequence[Written], written: Sequence[Written]) -> States | None:
    """Whatever the headings are, a column whose names recur in another is a column of states."""
    valued = _valued(columns)
    if len(valued) > 1 and not _has_bits_alone(columns[0]) and any(_leads_to(each, columns[0]) for each in valued):
        return States(columns[0], None)
    worded = [column for column in columns if not (_has_bits_alone(column) or any(map(_is_a_value, column.cells)))]
    if not (pairs := [(a, b) for a, b in permutations(worded[:_MOST_COMPARED], 2) if _leads_to(b, a)]):
        return None
    pairs.sort(key=lambda pair: (not _is_next(pair[1]), pair[0].place > pair[1].place))
    words = [tuple(spelled(each, written) for each in pair) for pair in pairs]
    cause = f"{' and '.join(words[0])} hold the same names, and may be the present state and the next"
    raise Doubt(cause, [*(Hints(state=("=".join(pair),)) for pair in words), Hints(ignore=words[0])])


def _is_called(column: Written, pattern: re.Pattern[str]) -> bool:
    return any(pattern.fullmatch(text) for text in (column.title, f"{column.group} {column.title}"))


def _is_next(column: Written) -> bool:
    """Perhaps as in `Next state/Output`, or as in `Next state x=0, Next state x=1`."""
    first = split_cell(column.title)[0]
    rest = found.rest if (found := names.assignment_in(first)) else first
    return _is_called(column, names.NEXT_HEADING) or bool(names.NEXT_HEADING.fullmatch(rest))


def _has_bits_alone(column: Written) -> bool:
    """Whether a column has only bits. For a state, on and off are likelier to be names."""
    cells = set(column.cells) - {""}
    return all((bits_of(cell) or mark_of(cell)) and cell.lower() not in ("on", "off") for cell in cells)


def _is_a_value(cell: str) -> bool:
    """One that a signal may have, and that is no likely name for a state."""
    return without_remark(cell).isdigit() or bool(NEVER_OCCURS.fullmatch(cell))


def _leads_to(column: Written, present: Written) -> bool:
    """Whether most of what it names, and at least two, are the other's states."""
    states = {alias for cell in set(present.cells) for alias in aliases(cell)}
    named = {split_cell(cell)[0] for cell in set(column.cells)} - {"", "-"}
    known = [name for name in named if not states.isdisjoint(aliases(name)) and not (len(name) == 1 and name in "01xX")]
    return len(known) > 1 and 2 * len(known) > len(named - {"0", "1"})


def machine_reading(written: Sequence[Written], states: States, hints: Hints) -> Reading:
    if hints.missing == "0" or len(hints.state) > 1:
        raise InputError("its states have names, so it takes one --state at most, and no --missing 0")
    notes: list[str] = []
    columns, present, following = unfolded([each for each in written if not each.is_gap], *states, notes)
    known = StateNames(present, following.cells, notes)
    nexts = [known.following(following, row, cell) for row, cell in enumerate(following.cells)]
    if 2 * len(strays := set(nexts) - {ANY, *known.presents}) > len(set(nexts)) > 1:
        raise following.refusal(
            nexts.index(min(strays)), "most of its states begin no row; write each state in one way"
        )
    others = [column for column in columns if column is not present and column is not following]
    others = [column for column in others if not _is_left_out(column, hints, notes)]
    inputs = _inputs(others, present, following, hints)
    if not inputs and not hints.inputs and len(set(known.presents)) == len(nexts):
        raise _pointer_to_counter(known.presents, nexts, others)
    given = [_signal(column, written, notes, is_input=True) for column in inputs]
    results = [_signal(column, written, notes, is_input=False) for column in others if column not in inputs]
    if not given or not results:
        raise _other_sides("a state table needs an input before its next state, and an output after it", others, hints)
    lines = [
        (line, state, "".join(each.words[row] for each in given), target, "".join(each.words[row] for each in results))
        for row, (line, state, target) in enumerate(zip(present.lines, known.presents, nexts))
    ]
    ports = [[name for each in side for name in each.names] for side in (given, results)]
    try:
        machine = checking.machine_of(ports[0], ports[1], lines, known.start)
    except InputError as error:
        raise _other_sides(str(error), others, hints) if "contradicts" in str(error) else error from None
    if LIKENESS not in hints.waived:
        _check_inputs_are_free(given, results, known.presents, nexts, written)
    return Reading(machine_document(machine), notes)


def _is_left_out(column: Written, hints: Hints, notes: list[str]) -> bool:
    has_bits = any(bits_of(without_remark(cell)) and cell.strip("-–—") for cell in column.cells)
    if names.is_remark(column.title) and not has_bits and not any(called(word, [column]) for word in hints.inputs):
        notes.append(f"the column {column.title!r} holds no bits, and is left out")
        return True
    return False


def _inputs(columns: Sequence[Written], present: Written, following: Written, hints: Hints) -> list[Written]:
    """The columns that are inputs.

    Unless its heading says otherwise, a signal before the next state is an input, and one after it an output.

    A table whose last column is the present state runs from right to left.
    """
    if hints.inputs:
        signals = {column.place: _Signal(column, ["0"]).names[0] for column in columns}
        found = [
            [column for column in columns if signals[column.place] == word.partition("[")[0]] or called(word, columns)
            for word in hints.inputs
        ]
        if not all(found):
            raise InputError(
                f"--inputs: there is no column {hints.inputs[found.index([])]} among {', '.join(signals.values())}"
            )
        return [column for column in columns if any(column in each for each in found)]
    is_mirrored = all(present.place > column.place for column in (*columns, following))

    def is_input(column: Written) -> bool:
        said = _SIDE.match(column.title) or _SIDE.match(column.group)
        return said["side"].lower() == "in" if said else (column.place < following.place) != is_mirrored

    return list(filter(is_input, columns))


def _signal(column: Written, written: Sequence[Written], notes: list[str], is_input: bool) -> _Signal:
    """An input may have names or numbers for its values, and then gets bits that count them."""
    words = [mark_of(bare) or bits_of(bare) or "" for bare in map(without_remark, column.cells)]
    if all(words):
        width = max(map(len, words))
        return _Signal(column, [word * width if word == "-" else word for word in words])
    values = [cell for cell in dict.fromkeys(column.cells) if cell not in ("-", "–", "—", "*")]
    if are_numbers := all(re.fullmatch("[0-9]{1,9}", value) for value in values):
        values.sort(key=int)
    are_names = all(re.fullmatch(r"[\w.$¢€]+", v) and not _OTHERWISE.fullmatch(v) and v not in "01" for v in values)
    is_meant = (
        names.is_like_an_input(column.title)
        or _EVENT.search(column.title)
        or len(set(Counter(column.cells).values())) == 1
    )
    if not (is_input and (are_numbers or are_names) and is_meant and 1 < len(values) < len(column.cells)):
        fault = column.fault(words.index(""), "write 0, 1, or x for don't care")
        is_own = column.place in (each.place for each in written) and not {"0", "1"} & set(words)
        raise Doubt(fault, [Hints(ignore=(spelled(column, written),))] * is_own)
    width = (len(values) - 1).bit_length()
    codes = {value: f"{number:0{width}b}" for number, value in enumerate(values)}
    notes.append(
        f"the values under {column.title!r} are coded as {', '.join(f'{c} for {v}' for v, c in codes.items())}"
    )
    return _Signal(column, [codes.get(cell, "-" * width) for cell in column.cells])


def _as_inputs(columns: Sequence[Written], *waived: str) -> Hints:
    return Hints(inputs=tuple(port_name(column.title) for column in columns), waived=waived)


def _other_sides(cause: str, columns: Sequence[Written], hints: Hints) -> Doubt:
    """Each run of neighbouring columns may be the inputs; the shortest that decides the rest is likeliest."""
    runs: Iterator[Sequence[Written]] = (
        columns[at : at + length] for length in range(1, len(columns)) for at in range(len(columns) - length + 1)
    )
    return Doubt(cause, [] if hints.inputs else [_as_inputs(run) for run in runs])


def _check_inputs_are_free(
    inputs: Sequence[_Signal],
    outputs: Sequence[_Signal],
    presents: list[str],
    nexts: list[str],
    written: Sequence[Written],
) -> None:
    """A column that the state alone decides may be the state's code, or an output."""

    def is_decided(signal: _Signal, states: list[str]) -> bool:
        return len(set(zip(states, signal.words))) == len(set(states)) and "-" not in "".join(signal.words)

    decided = [each for each in inputs if is_decided(each, presents)]
    free = [each for each in inputs if each not in decided]
    if not (decided and free) or len(set(presents)) == len(presents):
        return
    codes = [each for each in outputs if is_decided(each, nexts)][: len(decided)]
    answers = [Hints(ignore=tuple(spelled(each.column, written) for each in way)) for way in (decided + codes, decided)]
    is_code = len(set(zip(*(each.words for each in decided)))) == len(set(presents)) and len(codes) == len(decided)
    answers.insert(len(answers) if is_code else 0, _as_inputs([each.column for each in free], LIKENESS))
    answers.append(_as_inputs([each.column for each in inputs], LIKENESS))
    raise Doubt(f"the state decides {decided[0].column.title}, so that may be its code, or an output", answers)


def _pointer_to_counter(presents: list[str], nexts: list[str], outputs: Sequence[Written]) -> InputError:
    order = [0]
    while nexts[order[-1]] in presents and (row := presents.index(nexts[order[-1]])) not in order:
        order.append(row)
    words = ["".join(mark_of(each.cells[row]) or bits_of(each.cells[row]) or "?" for each in outputs) for row in order]
    command = f"psynth counter --period {len(order)}"
    command += f" --readout {','.join(words)}" * all(re.fullmatch("[01]+", word) for word in words)
    is_cycle = nexts[order[-1]] == presents[0] and len(order) > 1
    advice = f"a counter steps by itself: `{command}`" if is_cycle else "add one, or see `psynth counter`"
    return InputError(f"a state table needs an input before its next state, and an output after it; {advice}")
