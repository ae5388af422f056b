"""Clauses with two watched literals, and the order in which their variables are chosen."""

from psynth.compiling import part, small_part
from psynth.solvers.dense import MOST_CLAUSES
from psynth.solvers.dense.distances import holds_for, is_implied, notice
from psynth.solvers.dense.memory import (
    CHOSEN,
    FIRST_CLAUSE,
    FIRST_WATCH,
    MOST_WORDS,
    Memory,
    add_cause,
    assign,
    negation,
    variable_of,
)

_NEXT, _BLOCKER = range(2)


@small_part
def promote(memory: Memory, variable: int, place: int) -> None:
    """Move it up the heap from this place, as far as its activity takes it."""
    while place > 1 and memory.activity[memory.heap[place >> 1]] < memory.activity[variable]:
        memory.heap[place] = parent = memory.heap[place >> 1]
        memory.place[parent] = place
        place >>= 1
    memory.heap[place], memory.place[variable] = variable, place


@small_part
def offer(memory: Memory, variable: int) -> None:
    if not memory.place[variable]:
        memory.heap_size += 1
        promote(memory, variable, memory.heap_size)


@part
def most_active(memory: Memory) -> int:
    """The most active of the open variables, or 0 if there is none."""
    heap, activity = memory.heap, memory.activity
    while memory.heap_size:
        top, last, place = heap[1], heap[memory.heap_size], 1
        memory.heap_size -= 1
        while 2 * place <= memory.heap_size:
            child = 2 * place
            child += child < memory.heap_size and activity[heap[child + 1]] > activity[heap[child]]
            if activity[heap[child]] <= activity[last]:
                break
            heap[place] = heap[child]
            memory.place[heap[place]], place = place, child
        heap[place], memory.place[last] = last, place
        memory.place[top] = 0
        if not memory.value[2 * top]:
            return top
    return 0


@small_part
def unwatch(memory: Memory, variable: int) -> None:
    memory.watch[2 * variable, _NEXT] = memory.watch[2 * variable + 1, _NEXT] = 0


@small_part
def wake(memory: Memory, variable: int) -> None:
    """Make a variable take part. Only the variables that some clause of this question has are chosen and propagated."""
    if memory.awake_in[variable] != memory.question:
        memory.awake_in[variable] = memory.question
        unwatch(memory, variable)
        offer(memory, variable)
        if memory.is_atom[variable]:
            memory.phase[variable] = holds_for(memory, 2 * variable, memory.near)
            notice(memory, 2 * variable)
            notice(memory, 2 * variable + 1)
        else:
            memory.phase[variable] = memory.truths[variable]


@part
def attach(memory: Memory, size: int, glue: int, meeting: int) -> int:
    """Keep the draft as a clause. Returns it as a reason for its first literal."""
    clause, begin = memory.clauses, memory.begin[memory.clauses]
    if size == 1:
        return CHOSEN
    if clause == MOST_CLAUSES - 1 or begin + size > MOST_WORDS:
        memory.is_full = True
        return CHOSEN
    memory.clauses += 1
    memory.begin[clause + 1], memory.glue[clause], memory.meeting[clause] = begin + size, glue, meeting
    for at in range(size):
        memory.words[begin + at] = memory.draft[at]
    for slot in range(2):
        node, literal = FIRST_WATCH + 2 * clause + slot, memory.draft[slot]
        memory.watch[node, _NEXT], memory.watch[node, _BLOCKER] = memory.watch[literal, _NEXT], memory.draft[1 - slot]
        memory.watch[literal, _NEXT] = node
    return clause


@part
def require(memory: Memory, size: int, glue: int, meeting: int) -> None:
    """Add the draft, before any choice, and less what is decided by then."""
    kept = 0
    for at in range(size):
        literal = memory.draft[at]
        is_atom = memory.is_atom[variable_of(literal)]
        if memory.value[literal] > 0 or (is_atom and is_implied(memory, literal)):
            return
        is_false = memory.value[literal] < 0 or (is_atom and is_implied(memory, negation(literal)))
        memory.draft[kept] = literal
        kept += not is_false
    for at in range(kept):
        wake(memory, variable_of(memory.draft[at]))
    if kept == 0:
        memory.is_refuted = True
    elif kept == 1:
        assign(memory, memory.draft[0], CHOSEN)
    else:
        attach(memory, kept, glue, meeting)


@small_part
def add_causes(memory: Memory, clause: int, but: int) -> None:
    memory.needed_in[memory.meeting[clause]] = memory.question
    for at in range(memory.begin[clause], memory.begin[clause + 1]):
        if memory.words[at] != but:
            add_cause(memory, memory.words[at])


@part
def propagate_clauses(memory: Memory) -> bool:
    """Returns False at a conflict, and leaves its clause in the causes."""
    watch, words, value = memory.watch, memory.words, memory.value
    while memory.through_clauses < memory.assigned:
        before = falsified = negation(memory.trail[memory.through_clauses])
        memory.through_clauses += 1
        while watch[before, _NEXT]:
            node = watch[before, _NEXT]
            if value[watch[node, _BLOCKER]] > 0:
                before = node
                continue
            clause, slot = (node - FIRST_WATCH) >> 1, node & 1
            begin, end = memory.begin[clause], memory.begin[clause + 1]
            watch[node, _BLOCKER] = other = words[begin + (slot ^ 1)]
            if value[other] <= 0:
                at = begin + 2
                while at < end and value[words[at]] < 0:
                    at += 1
                if at < end:
                    literal = words[at]
                    words[at], words[begin + slot] = falsified, literal
                    watch[before, _NEXT], watch[node, _NEXT] = watch[node, _NEXT], watch[literal, _NEXT]
                    watch[literal, _NEXT] = node
                    continue
                if value[other]:
                    add_causes(memory, clause, 0)
                    return False
                assign(memory, other, clause)
            before = node
    return True


@part
def forget_clauses(memory: Memory, least_glue: int, spared: int) -> None:
    """Drop the learned clauses with this much glue, but for the last few. No choice may have been made."""
    for variable in range(1, memory.variables):
        unwatch(memory, variable)
    count, memory.clauses, end = memory.clauses, FIRST_CLAUSE, 0
    for clause in range(FIRST_CLAUSE, count):
        begin, end = end, memory.begin[clause + 1]
        if memory.glue[clause] < least_glue or clause >= count - spared:
            for at in range(begin, end):
                memory.draft[at - begin] = memory.words[at]
            require(memory, end - begin, memory.glue[clause], memory.meeting[clause])
