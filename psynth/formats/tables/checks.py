"""What a reading must pass to be taken with no question.

No table can list every notation. So these do not ask whether a heading means the next state, only whether anything
is left that might. Each failure offers the other readings.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from psynth.formats.tables import names
from psynth.formats.tables.column import BUS, Column, Written
from psynth.formats.tables.hints import CONSTANTS, HEADINGS, LIKENESS, REGISTERS, Doubt, Hints
from psynth.formats.tables.likeness import alike_pairs, difference, is_carry
from psynth.formats.tables.sides import as_inputs
from psynth.formats.tables.state import StateBit, are_complements, as_state, base_of, is_decided
from psynth.formats.truth_table import Table
from psynth.model.errors import InputError

Pairs = list[tuple[Column, Column]]

# Words, perhaps with an index, a bar, a sign of their own, or a remark in brackets.
_PLAIN = re.compile(r"[~!¬/]?[\w.:#'&/?-]+(\[\d+\])?'?(_?\([^()]*\)|_?\[[^\[\]=]*\])?:?|\d+\^\d+")
_TIME = re.compile(r"(?i)[a-z][-+]1(?!\d)")


class Roles(NamedTuple):
    """A reading's columns. `inputs` has the present state's too."""

    written: Sequence[Written]
    signals: Sequence[Column]
    inputs: Sequence[Column]
    state: Sequence[StateBit]

    @property
    def plain_inputs(self) -> list[Column]:
        return [each for each in self.inputs if all(each is not bit.present for bit in self.state)]

    @property
    def unpaired_outputs(self) -> list[Column]:
        taken = [bit.following for bit in self.state if bit.present]
        return [each for each in self.signals if each not in self.inputs and each not in taken]

    def answers(self, ways: Sequence[Pairs], check: str) -> list[Hints]:
        """Each way to pair columns as state; and last, to take them as the plain signals that they seem."""
        inputs = self.plain_inputs if self.state else self.inputs
        pairings = [as_state(pairs, self.signals, self.written) for pairs in ways if len(pairs) < len(inputs)]
        return [*pairings, as_inputs(inputs, LIKENESS, REGISTERS, check)]

    def runs(self, columns: Sequence[Column], length: int) -> Iterator[list[Column]]:
        """Each run of so many neighbours."""
        return (list(columns[at : at + length]) for at in range(len(columns) - length + 1))


def check_roles(roles: Roles, hints: Hints) -> None:
    for present in (bit.present for bit in roles.state if bit.present):
        if any(reference.is_negated for reference in present.references.values()):
            raise InputError(f"a cell under {present.title} has its own complement; write 0, 1, or x for both")
    if not hints.state:
        _check_state_changes(roles)
    for name, check in ((LIKENESS, _check_likeness), (REGISTERS, _check_registers), (HEADINGS, _check_headings)):
        if name not in hints.waived:
            check(roles)


def _check_state_changes(roles: Roles) -> None:
    """A state that never changes is likelier an input that the table repeats."""
    idle = [
        (bit.present, bit.following) for bit in roles.state if bit.present and bit.present.marks == bit.following.marks
    ]
    if idle and len(idle) == len(roles.state):
        repeats = Hints(ignore=tuple(dict.fromkeys(str(second.place + 1) for _, second in idle)))
        cause = f"{idle[0][1].title} would be the next value of a state that never changes"
        raise Doubt(cause, [repeats, as_state(idle, roles.signals, roles.written)])


def alike_columns(inputs: Sequence[Column], outputs: Sequence[Column]) -> Pairs:
    found = alike_pairs([each.name for each in inputs], [each.name for each in outputs])
    return [(inputs[i], outputs[j]) for i, j in found]


def _check_likeness(roles: Roles) -> None:
    """Check that no input and output are alike but for case, decoration or a word, unless they are paired.

    A gate needs an input besides its state. So where every input has its like, no state could be made of them.
    """
    inputs, outputs = roles.plain_inputs, roles.unpaired_outputs
    while (
        len(inputs) > 1
        and not names.is_like_an_input(inputs[-1].title)
        and is_decided(inputs[-1], [each for each in roles.inputs if each.place < inputs[-1].place])
    ):
        inputs, outputs = inputs[:-1], [inputs[-1], *outputs]  # it might as well be an output
    pairs = alike_columns(inputs, outputs) or _closed_buses(inputs, outputs)
    if not pairs or all(map(_is_named_complement, pairs)) or _are_two_alphabets(pairs, outputs):
        return
    kinds = defaultdict(list)
    for first, second in pairs:
        kinds[difference(first.name, second.name)].append((first, second))
    if len(pairs) < len(inputs) or len(kinds) > 1:
        ways = [pairs, *sorted(kinds.values(), key=len, reverse=True)]
        cause = f"{pairs[0][0].title} and {pairs[0][1].title} may be a state's present and next values, or two signals"
        raise Doubt(cause, roles.answers(ways, LIKENESS))


def _is_named_complement(pair: tuple[Column, Column]) -> bool:
    """Whether one column is the other's complement, by its name and by its rows.

    But Q' beside Q is as often the next value of a bit that always flips.
    """
    word = names.plain(pair[1].name)
    is_state_like = word.upper().startswith("Q") and word.endswith("'")
    is_named_so = names.complemented(word.replace("/", "~")) == names.plain(pair[0].name)
    return is_named_so and are_complements(*pair) and not is_state_like


def _are_two_alphabets(pairs: Pairs, outputs: Sequence[Column]) -> bool:
    """Whether like letters belong to two alphabets, as A to D beside the segments a to g: the outputs go on past the
    inputs.
    """
    if not all(len(a.name) == 1 and a.name.swapcase() == b.name for a, b in pairs):
        return False
    return len(pairs) > 2 and chr(ord(max(b.name for _, b in pairs)) + 1) in (each.name for each in outputs)


def _closed_buses(inputs: Sequence[Column], outputs: Sequence[Column]) -> Pairs:
    """Whatever their names: two buses that both use the same few of their codes."""

    def buses(columns: Sequence[Column]) -> Iterator[tuple[list[Column], set[tuple[str, ...]]]]:
        for place in dict.fromkeys(each.place for each in columns):
            bits = [each for each in columns if each.place == place]
            yield bits, set(zip(*(bit.marks for bit in bits)))

    for before, codes in buses(inputs):
        for after, others in buses(outputs):
            if codes == others and 2 < len(codes) < 2 ** len(before) and len(before) < len(inputs):
                return list(zip(before, after))
    return []


def _check_registers(roles: Roles) -> None:
    """Check that no next value lacks its present one, and no present state its next.

    Only a lone flip-flop's table, whose one output is its next value, may leave the present one out.
    """
    outputs = roles.unpaired_outputs
    unread = [bit.following for bit in unread_bits(roles)]
    is_lone = len(unread) == 1 and all(each is unread[0] or are_complements(each, unread[0]) for each in outputs)
    if unread and not (is_lone and len(roles.inputs) <= 2 and len(roles.state) == 1):
        ways = [list(zip(run, unread)) for run in roles.runs(roles.plain_inputs, len(unread))]
        cause = f"{unread[0].title} seems to be a next value, but no column is known to hold the present one"
        raise Doubt(cause, roles.answers(ways, REGISTERS))
    headed = [each for each in roles.plain_inputs if names.PRESENT_STATE.match(each.group) or _is_a_state(each)]
    if headed and len(headed) < min(len(roles.plain_inputs), len(outputs) + 1):
        ways = [list(zip(headed, run)) for run in roles.runs(outputs, len(headed))]
        cause = f"{headed[0].title} seems to be the present state, but no column is known to hold the next one"
        raise Doubt(cause, roles.answers(ways, REGISTERS))


def _is_a_state(column: Column) -> bool:
    return base_of(column).partition("[")[0] == names.STATE


def unread_bits(roles: Roles) -> list[StateBit]:
    """Those with no column of present values, and no cell that refers to one."""
    referred = {each.name for column in roles.signals for each in column.references.values()}
    return [bit for bit in roles.state if not (bit.present or None in referred or bit.name in referred)]


def _check_headings(roles: Roles) -> None:
    """Every heading is a plain name, or a known form as a whole."""
    inputs, outputs = roles.plain_inputs, roles.unpaired_outputs
    if len(alike_columns(inputs, outputs)) == len(inputs):
        return
    plain = [each for each in (*inputs, *outputs) if all(each is not bit.following for bit in roles.state)]
    if odd := next((each for each in plain if not _is_known(each)), None):
        # Those that are marked in the same way may be a state's present values, or its next ones.
        before, after = ([each for each in side if _signs(each) == _signs(odd)] for side in (inputs, outputs))
        ways = [list(zip(run, after)) for run in roles.runs(inputs, len(after)) if after]
        ways += [list(zip(before, run)) for run in roles.runs(outputs, len(before)) if before]
        *pairings, as_plain = roles.answers(ways, HEADINGS)
        raise Doubt(f"the heading {odd.title} is no plain name, and of no form that is known", [as_plain, *pairings])


def _signs(column: Column) -> str:
    return re.sub(r"\w", "", column.title)


def _is_known(column: Column) -> bool:
    title = unicodedata.normalize("NFC", names.plain(bus[1] if (bus := BUS.fullmatch(column.title)) else column.title))
    if all(map(names.is_one_bit, column.title.replace(",", " ").split())) or names.present_of(title) != title:
        return True
    if _TIME.search(title):
        return is_carry(title) or bool(names.next_of(names.complemented(title) or title))
    return bool(
        _PLAIN.fullmatch(title.replace(",", "_"))
        or names.is_formula(title)
        or re.fullmatch(r"[\w'.·*()]+|[<=>]", title)
    )


def check_missing_rows(table: Table, outputs: Sequence[str], possible: int, hints: Hints) -> None:
    """Check that no output is constant only because rows are missing."""
    if len(table) < possible and not hints.missing and CONSTANTS not in hints.waived:
        for name, marks in zip(outputs, zip(*table.values())):
            if len(values := set(marks) - {"-"}) == 1:
                cause = (
                    f"{name} is {min(values)} in every row, and {possible - len(table)} of {possible} rows are left out"
                )
                raise Doubt(
                    cause, [Hints(missing=each) for each in (("0", "free") if "1" in values else ("free", "0"))]
                )
