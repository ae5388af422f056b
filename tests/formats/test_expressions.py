"""Expressions in each usual notation."""

import random
from itertools import product

import pytest
from helpers import psynth, refusal, spec_of

from psynth import InputError, parse_expressions

FUNCTIONS = {
    "and": lambda a, b: a & b,
    "or": lambda a, b: a | b,
    "xor": lambda a, b: a ^ b,
    "nand": lambda a, b: 1 - (a & b),
    "nor": lambda a, b: 1 - (a | b),
    "xnor": lambda a, b: 1 - (a ^ b),
    "implies": lambda a, b: (1 - a) | b,
}
# For each operator that a notation has: how it is written, and how tightly it binds there.
NOTATIONS = {
    "plain": {"not": "~{}", "and": (" & ", 3), "xor": ("^", 2), "or": (" | ", 1)},
    "textbook": {"not": "{}'", "and": ("", 3), "xor": (" ⊕ ", 2), "xnor": (" ⊙ ", 2), "or": (" + ", 1)},
    "dots": {"not": "{}’", "and": ("·", 3), "or": ("+", 1)},
    "stars": {"not": "!{}", "and": (" * ", 3), "or": (" + ", 1)},
    "c": {"not": "!{}", "xnor": (" == ", 5), "xor": (" ^ ", 4), "and": (" && ", 2), "or": (" || ", 1)},
    "verilog": {"not": "~{}", "and": (" & ", 5), "xnor": (" ~^ ", 4), "or": (" | ", 3)},
    "words": {"not": "NOT {}", "and": (" and ", 3), "xor": (" Xor ", 2), "xnor": (" xnor ", 2), "or": (" OR ", 1)}
    | {"nand": (" nand ", 0), "nor": (" NOR ", 0)},
    "logic": {"not": "¬{}", "and": (" ∧ ", 4), "xor": (" ⊕ ", 3), "or": (" ∨ ", 2), "implies": (" → ", 0)}
    | {"xnor": (" ↔ ", -1)},
}


def random_formula(rng, notation, depth):
    """Its text with as few brackets as the notation needs, its tightness, and its function."""
    if depth == 0 or rng.random() < 0.15:
        name = rng.choice("ABCD")
        return name, 9, lambda values: values[name]
    kind = rng.choice(list(notation))
    text, level, first = random_formula(rng, notation, depth - 1)
    if kind == "not":
        return notation[kind].format(text if level >= 8 else f"({text})"), 8, lambda values: 1 - first(values)
    symbol, own = notation[kind]
    other, other_level, second = random_formula(rng, notation, depth - 1)
    left = text if level > own != 0 or level == own > 0 or level >= 8 else f"({text})"
    right = other if other_level > own != 0 or other_level >= 8 else f"({other})"
    return left + symbol + right, own, lambda values: FUNCTIONS[kind](first(values), second(values))


def column(spec, names):
    rows = {frozenset(row.inputs): int(spec.output_signals[0] in row.outputs) for row in spec.rows}
    values = (dict(zip(names, bits)) for bits in product((0, 1), repeat=len(names)))
    return [rows[frozenset("~" * (not each[name]) + name for name in spec.input_signals)] for each in values]


@pytest.mark.parametrize("name", NOTATIONS)
def test_a_formula_printed_in_a_notation_is_read_as_the_same_function(name):
    rng, alone = random.Random(name), 0
    for _ in range(150):
        text, _, function = random_formula(rng, NOTATIONS[name], 4)
        wanted = [function(dict(zip("ABCD", bits))) for bits in product((0, 1), repeat=4)]
        assert column(spec_of(inputs=list("ABCD"), outputs={"Y": text}), "ABCD") == wanted, text
        spec = parse_expressions(text)
        if longer := [signal for signal in spec.input_signals if len(signal) > 1]:
            assert all(any(note.startswith(f"{word} is taken as one") for note in spec.notes) for word in longer), text
        else:
            assert column(spec, "ABCD") == wanted, text
            alone += 1
    assert alone > 120


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (["Y = A'B + AB'"], ["Y = A ^ B"]),
        (["ĀB + AB̄"], ["Y = A ^ B"]),
        (["A xor B"], ["Y = A ^ B"]),
        (["Y = AB + CD"], ["Y = A & B | C & D"]),
        (["f = xy + x'z"], ["f = x & y | ~x & z"]),
        (["F = x1x2 + x3"], ["F = x1 & x2 | x3"]),
        (["Co = AB + ACin + BCin"], ["Co = A & B | A & Cin | B & Cin"]),
        (["Y = Sel'A + Sel B"], ["Y = ~Sel & A | Sel & B"]),
        (["Y = alarm + door"], ["Y = alarm | door"]),
        (["Y = AB*C + EN"], ["Y = AB & C | EN"]),
        (["S = A ⊕ B", "C = AB"], ["S = A ^ B", "C = A & B"]),
        (["assign y = s ? a : 1'b0;"], ["y = s & a"]),
        (["Y = A && B | C"], ["Y = A & (B | C)"]),
        (["A -> B -> C"], ["Y = ~A | ~B | C"]),
        (["X or Y"], ["F = X | Y"]),
        (["F(B, A) = AB'"], ["F = ~B & A"]),
    ],
    ids=lambda lines: lines[0],
)
def test_expressions_as_people_write_them(written, meant):
    assert parse_expressions(*written) == parse_expressions(*meant)


def test_all_that_was_read_before_keeps_its_meaning_and_a_note_says_which_was_taken():
    assert parse_expressions("Y = AB & C").input_signals == ("AB", "C")
    assert parse_expressions("Y = AB & C").notes == ("AB is taken as one name, and not as A & B",)
    assert parse_expressions("Y = AB + C").notes == ("AB is taken as A & B",)
    assert parse_expressions("Y = or & ~not | true").input_signals == ("or", "not", "true")
    assert parse_expressions("Y = sel & enable").notes == ()
    assert "taken as one name" in spec_of(inputs=["A", "B", "AB"], outputs={"Y": "AB + A"}).notes[0]
    assert "AB is taken as A & B" in psynth("compile", "--expr", "AB + C", "--time-limit", 0).stderr


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A nand B nand C", "add brackets"),
        ("A and B | C", "rank differently"),
        ("not A & B", "rank differently"),
        ("A andd B", "meant as `and`"),
        ("A v B", "meant as `or`"),
        ("A + ", "ends where"),
        ("A ? B", "the : of"),
    ],
)
def test_what_could_mean_two_things_is_refused(text, cause):
    assert cause in refusal("gate", "--expr", text)


def test_a_word_that_splits_in_two_ways_is_no_product():
    with pytest.raises(InputError, match="uses abc, which is not an input"):
        spec_of(inputs=["a", "ab", "bc", "c"], outputs={"Y": "abc"})
