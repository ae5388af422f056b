"""Which columns of a table are signals, inputs and state; and tables in workbooks."""

import zipfile

import openpyxl
import pytest
from helpers import refusal, report, spec_of
from odf import opendocument, table

from psynth import InputError, load_spec

TOGGLE = spec_of(inputs=["T"], state=["Q"], outputs={"Y": "Q ^ T"}, next={"Q": "Q ^ T"})
XOR = [["A", "B", "Y"], [0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]]
SEGMENTS = [
    "1111110",
    "0110000",
    "1101101",
    "1111001",
    "0110011",
    "1011011",
    "1011111",
    "1110000",
    "1111111",
    "1111011",
]


def csv(text):
    return "\n".join(",".join(row.split()) for row in text.split("/")).replace("␣", " ")


@pytest.fixture
def read(tmp_path):
    def read(text, name="t.csv", **keys):
        (path := tmp_path / name).write_text(csv(text) if name == "t.csv" else text)
        return load_spec(path, **keys)

    return read


def behaviour(spec):
    """Without the outputs' names."""
    shown = (tuple(name in row.outputs for name in spec.output_signals) for row in spec.rows)
    return sorted((row.state, sorted(row.inputs), row.next_states, each) for row, each in zip(spec.rows, shown))


@pytest.mark.parametrize(
    ("text", "inputs", "outputs"),
    [
        ("Pick P Q R S / 00 1 0 0 0 / 01 0 1 0 0 / 10 0 0 1 0 / 11 0 0 0 1", "Pick[1] Pick[0]", 4),
        ("en in out / 0 xx 00 / 1 0x 01 / 1 1x 10", "en in[1] in[0]", 2),
        ("A␣B Y / 0␣0 0 / 0␣1 1 / 1␣0 1 / 1␣1 1", "A B", 1),
        ("N Y / 2'b00 0 / 2'b01 1 / 2'b10 1 / 2'b11 1", "N[1] N[0]", 1),
        ("N odd / 0 0 / 1 1 / 10 0 / 11 1", "N[1] N[0]", 1),
        ("Digit p q / 0 1 0 / 1 0 0 / 2 1 1 / 3 0 1", "Digit[1] Digit[0]", 2),
        ("Digit A B p / 0 0 0 1 / 1 0 1 0 / 2 1 0 1 / 3 1 1 1", "A B", 1),
        ("A B C ones / 0 0 0 0 / 0 0 1 1 / 0 1 0 1 / 0 1 1 2 / 1 0 0 1 / 1 0 1 2 / 1 1 0 2 / 1 1 1 3", "A B C", 2),
        ("k3 k2 k1 k0 n1 n0 / 1 x x x 1 1 / 0 1 x x 1 0 / 0 0 1 x 0 1 / 0 0 0 1 0 0", "k3 k2 k1 k0", 2),
        ("D0 D1 D2 D3 A B / 1 0 0 0 0 0 / 0 1 0 0 0 1 / 0 0 1 0 1 0 / 0 0 0 1 1 1", "D0 D1 D2 D3", 2),
        ("p q r s a b c d e f g/" + "/".join(" ".join(f"{n:04b}{on}") for n, on in enumerate(SEGMENTS)), "p q r s", 7),
        ("Hex seg/" + "/".join(f"{n:X} {SEGMENTS[n % 10]}" for n in range(16)), "Hex[3] Hex[2] Hex[1] Hex[0]", 7),
        ("Y A B / 0 0 0 / 1 0 1 / 1 1 0 / 0 1 1", "A B", 1),
        ("y b a / 0 0 0 / 1 1 0 / 1 0 1 / 0 1 1", "b a", 1),
        ("S Y / 0 I0 / 1 I1", "S I0 I1", 1),
        ("A B A' / 0 0 1 / 0 1 1 / 1 0 0 / 1 1 0", "A B", 1),
        ("S R Q Q' / 0 1 0 1 / 1 0 1 0 / 1 1 0 0 / 0 0 x x", "S R", 2),
    ],
    ids=lambda value: str(value)[:16],
)
def test_the_inputs_are_found_with_no_flag(read, text, inputs, outputs):
    spec = read(text)
    assert (spec.input_signals, len(spec.output_signals), spec.state_signals) == (tuple(inputs.split()), outputs, ())


def test_cells_that_name_a_signal_stand_for_its_value(read):
    assert read("S Y / 0 A / 1 B'") == spec_of(inputs=["S", "A", "B"], outputs={"Y": "~S & A | S & ~B"})


@pytest.mark.parametrize("given", ["N[1..0]", "N", "N[1:0]", "N[1],N[0]"])
def test_a_bus_is_named_as_the_file_names_it(read, given):
    assert read("N[1..0] p q / 00 0 1 / 01 1 1 / 11 1 0", inputs=given).input_signals == ("N[1]", "N[0]")


@pytest.mark.parametrize(
    "text",
    [
        *(
            f"T {present} {following} / 0 0 0 / 0 1 1 / 1 0 1 / 1 1 0"
            for present, following in [
                *(("Q", name) for name in ("Q+", "Q*", "Q_next", "Qnext", "Q(t+1)", "Q⁺", "$Q^+$", "Q'", "next␣Q")),
                *(("Q(t)", "Q(t+1)"), ("Qn", "Qn+1"), ("$Q_n$", "$Q_{n+1}$"), ("Present␣state", "Next␣state")),
            ]
        ),
        "Input Present␣state Next␣state / T Q Q / 0 0 0 / 0 1 1 / 1 0 1 / 1 1 0",
        "T Q(t-1) Q(t) / 0 0 0 / 0 1 1 / 1 0 1 / 1 1 0",
        "T Q(t) / 0 Q(␣t␣-␣1␣) / 1 Q(t-1)'",
        "T Q(t+1) / 0 Q(t) / 1 Q'(t)",
        "clk T Q / ↑ 0 no␣change / ↑ 1 toggle",
    ],
    ids=lambda text: text.partition("/")[0],
)
def test_a_column_of_next_values_makes_a_state_bit(read, text):
    assert behaviour(read(text)) == behaviour(TOGGLE)


def test_an_excitation_table_is_read_as_it_stands_or_as_its_machine(read):
    text = "Q Q+ T / 0 0 0 / 0 1 1 / 1 0 1 / 1 1 0"
    assert read(text).input_signals == ("Q", "Q+") and read(text).notes[0].endswith("--inputs T")
    assert behaviour(read(text, inputs="T")) == behaviour(TOGGLE)


def test_a_latchs_table_with_words_in_it(read):
    spec = read("S R Q Q' / 0 0 hold hold / 0 1 0 1 / 1 0 1 0 / 1 1 invalid invalid")
    rows = {row.label: row for row in spec.rows}
    assert rows["Q_prev=1 S=0 R=0"].outputs == ("Q", "~Q'") and rows["Q_prev=1 S=0 R=1"].next_states == ("0",)
    assert rows["Q_prev=0 S=1 R=1"].next_states == ("0", "1")


def test_where_the_rows_do_not_decide_what_a_prime_means_it_asks(read):
    text = "X Q Q' Z / 0 0 1 0 / 0 1 0 0 / 1 0 1 0 / 1 1 0 1"
    with pytest.raises(InputError, match=r"most likely --state .Q=Q.*, or else --inputs X,Q$"):
        read(text)
    assert (read(text, inputs="X,Q").state_signals, read(text, inputs="X").state_signals) == ((), ("Q",))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("P A B / 0 0 0 / 1 0 1 / 1 1 0 / 0 1 1", "or else --inputs"),
        ("G0 G1 N / 0 0 00 / 1 0 01 / 1 1 10 / 0 1 11", "most likely --inputs N, or else --inputs G0,G1"),
        ("n0 n1 k0 k1 k2 k3 / 1 1 x x x 1 / 0 1 x x 1 0 / 1 0 x 1 0 0 / 0 0 1 0 0 0", "likely --inputs k0,k1,k2,k3"),
        (
            "a b c d e f g N/" + "/".join(f"{' '.join(on)} {n:04b}" for n, on in enumerate(SEGMENTS)),
            "likely --inputs N",
        ),
        ("Key p q r / 0 1 0 1 / 1 1 1 0 / 2 0 1 1", "may number the rows, or be the input"),
        ("Door A Y / open 0 0 / open 1 1 / shut 0 0 / shut 1 0", "if that is a signal"),
        ("A Mode Y / 0 0 0 / 0 l0 1 / 1 0 1 / 1 1 0", "line 3 has 'l0' under Mode"),
        ("Operation p q r / ADD 0 0 1 / SUB 0 1 1 / AND 1 0 0", "if that is a signal"),
        ("A B Y / 0 0 0 / 0 1 10 / 1 0 1 / 1 1 0", "line 3 has '10' under Y"),
        ("AB 00 01 11 10 / 0 0 1 1 0 / 1 1 0 0 1", "Karnaugh map"),
        ("Q x=0 x=1 / 0 0 1 / 1 1 0", "a column for each value of an input"),
    ],
    ids=lambda value: value[:10],
)
def test_nothing_that_could_be_a_signal_is_dropped_or_guessed(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_page_with_several_tables(read):
    pins = "# Pins\n\n| pin | use |\n|---|---|\n| VCC | power |\n\n"
    first, second = (f"## {name}\n| A | {name} |\n|---|---|\n| 0 | 1 |\n| 1 | 0 |\n\n" for name in ("P", "R"))
    assert read(pins + first, "page.md").output_signals == ("P",)
    with pytest.raises(InputError, match="--sheet: 2 for 'P', 3 for 'R'"):
        read(pins + first + second, "page.md")
    assert read(first + second, "page.md", sheet="R") == read(first + second, "page.md", sheet=2)


def xlsx(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


def ods(path, rows):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet1")
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for cell in row:
            value = {"valuetype": "string", "stringvalue": cell} if isinstance(cell, str) else {"valuetype": "float"}
            line.addElement(table.TableCell(**value, **({} if isinstance(cell, str) else {"value": cell})))
    book.spreadsheet.addElement(sheet)
    book.save(str(path))
    return path


def test_workbooks(tmp_path):
    wanted = spec_of(inputs=["A", "B"], outputs={"Y": "A ^ B"})
    booleans = [[], [None, "My gate"], [None, *XOR[0]], *([None, *map(bool, row)] for row in XOR[1:])]
    assert load_spec(xlsx(tmp_path / "a.xlsx", notes=[["to do"]], gate=booleans)) == wanted
    assert load_spec(ods(tmp_path / "a.ods", XOR)) == load_spec(xlsx(tmp_path / "misnamed.csv", gate=XOR)) == wanted
    both = xlsx(tmp_path / "b.xlsx", first=XOR, second=[["A", "Z"], [0, 1], [1, 0]])
    assert "--sheet: 1 for 'first', 2 for 'second'" in refusal("gate", both)
    assert report("gate", both, "--sheet", "second", "--time-limit", 600)["area"] == 27
    assert report("compile", both, "--sheet", 1, "--time-limit", 0)["area"] == 65
    assert "did you mean 'second'" in refusal("gate", both, "--sheet", "secnd")
    assert "has no sheets" in refusal("gate", "specs/xor.toml", "--sheet", 1)


def test_a_merged_value_stands_in_each_of_its_cells(tmp_path):
    book = openpyxl.load_workbook(xlsx(path := tmp_path / "a.xlsx", gate=XOR))
    book.active.merge_cells("A2:A3"), book.active.merge_cells("A4:A5"), book.save(path)
    assert load_spec(path) == spec_of(inputs=["A", "B"], outputs={"Y": "A ^ B"})


def test_a_workbook_that_is_huge_or_damaged_is_refused(tmp_path):
    book = openpyxl.load_workbook(xlsx(path := tmp_path / "a.xlsx", gate=XOR))
    book.active["XFD1048576"] = 1
    book.save(far := tmp_path / "far.xlsx")
    assert "limit of 2,000,000" in refusal("gate", far)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(51_000_000))
    assert "unpacks to more than the limit of 50 MB" in refusal("gate", path)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("xl/workbook.xml", "<")
    assert "it is damaged" in refusal("gate", path)


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (b"%PDF-1.7\n1 0 obj", "a document of the type .pdf"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "an image of the type .png"),
        (b"\x1f\x8b\x08\0\0\0\0\0", "an archive of the type .gz"),
        (bytes(range(256)), "is not text"),
    ],
    ids=["pdf", "png", "gzip", "noise"],
)
@pytest.mark.parametrize(("command", "name"), [("gate", "a.toml"), ("gate", "a.csv"), ("verify", "a.json")])
def test_a_file_that_is_not_text_says_what_it_seems_to_be(tmp_path, command, name, data, said):
    (path := tmp_path / name).write_bytes(data)
    assert said in refusal(command, path)
