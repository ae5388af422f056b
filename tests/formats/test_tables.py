"""Truth tables as people have them."""

import pytest
from helpers import psynth, refusal, report, spec_of

from psynth import load_spec, search

GREATER = spec_of(inputs=["A", "B"], outputs={"Y": "A & ~B"})
ROWS = ["A,B,Y", "0,0,0", "0,1,0", "1,0,1", "1,1,0"]
CSV = "\n".join(ROWS) + "\n"


def loaded(folder, text, name="t.csv", encoding="utf-8", **keys):
    (path := folder / name).write_bytes(text.encode(encoding))
    return load_spec(path, **keys)


FORMS = {
    "plain.csv": CSV,
    "semicolons.csv": CSV.replace(",", ";").replace("\n", ";;\r\n;;;;\r\n"),
    "declared.csv": "sep=/\n" + CSV.replace(",", "/"),
    "tabs.tsv": CSV.replace(",", "\t"),
    "quoted.csv": "\n".join(",".join(f'"{cell}"' for cell in row.split(",")) for row in ROWS),
    "titled.csv": "Greater than, draft,\n\n" + CSV + "\nChecked on Monday,,\n",
    "indented.csv": "".join(f",{row}\n" for row in ROWS),
    "words.csv": CSV.replace("0", "FALSE").replace("1", "True"),
    "letters.csv": CSV.replace("0", "F").replace("1", "T"),
    "german.csv": CSV.replace(",", ";").replace("0", "0,00").replace("1", "WAHR"),
    "numbered.csv": "".join(
        f"{i - 1 if i else ''},{row},{'ok' if i % 2 else 'remark'}\n" for i, row in enumerate(ROWS)
    ),
    "output-first.csv": "Y,A,B\n0,0,0\n0,0,1\n1,1,0\n0,1,1",
    "fenced.txt": f"```csv\n{CSV}```",
    "either.csv": "A,B,Y\n0,x,0\n1,0,1\nX,1,0\n",
    "headings.csv": "Output,Inputs,\nY,A,B\n0,0,x\n1,1,0\n0,1,1\n",
    "logisim.csv": '"A","B","|","Y"\n0,-,"|",0\n1,0,"|",1\n1,1,"|",0\n',
    "logisim.txt": "# Truth table\n# A, B: 1, 0\n\nA B | Y\n~~~~~~~\n0 - | 0\n1 0 | 1\n1 1 | 0\n",
    "notes.md": "# Gate\n\nIt is 1 when A > B.\n\n| **A** | `B` | Y |\n|:-:|--:|-|\n"
    "| 0 | - | 0 |\n| 1 | 0 | 1 |\n| 1 | 1 | 0 |\n\nDone.",
    "bare.md": "A | B | Y\n--|--|--\n" + "\n".join(ROWS[1:]).replace(",", " | "),
    "spec.txt": 'inputs = ["A", "B"]\n[outputs]\nY = "A & ~B"',
}


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_same_table(tmp_path, name):
    assert loaded(tmp_path, FORMS[name], name) == GREATER


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman"])
def test_any_usual_encoding(tmp_path, encoding):
    assert loaded(tmp_path, "Größer\r" + CSV.replace("\n", "\r"), encoding=encoding) == GREATER


def test_a_guess_at_the_code_page_of_a_name_is_said(tmp_path):
    spec = loaded(tmp_path, CSV.replace("Y", "Größer als"), encoding="cp1252")
    assert spec.output_signals == ("Größer_als",) and "Windows-1252" in " ".join(spec.notes)


def test_names_that_look_like_values(tmp_path):
    assert loaded(tmp_path, "A title,here\n" + CSV.replace("A,B,Y", "x,y,F")).output_signals == ("F",)
    assert loaded(tmp_path, "x,F\n0,1\n1,0").input_signals == ("x",)
    assert loaded(tmp_path, "\n".join(ROWS[1:])).output_signals == ("C",)


@pytest.mark.parametrize(
    "text",
    [
        "N[1..0] | Y[4..0]\n~~~\n0- | 1x\n2 | 00011\n11 | 0A",
        'N[1..0],,"|",Y[4..0],,,,\n0,-,|,1,-,-,-,-\n1,0,|,0,0,0,1,1\n1,1,|,0,1,0,1,0',
    ],
    ids=["text", "csv"],
)
def test_logisims_buses(tmp_path, text):
    table = loaded(tmp_path, text, "t.txt").document["table"].replace(" ", "").split()
    assert table == ["N[1]N[0]|Y[4]Y[3]Y[2]Y[1]Y[0]", "00|1----", "01|1----", "10|00011", "11|01010"]


def test_a_whole_table_shows_its_inputs_whatever_its_outputs(tmp_path):
    spec = loaded(tmp_path, "A,B,S,C\n0,0,0,0\n0,1,1,0\n1,0,1,0\n1,1,0,1")
    assert spec.output_signals == ("S", "C") and spec.notes == (
        "took A, B as the inputs; name others with --inputs",
        "read as S = A ^ B; C = A & B",
    )


def test_a_name_on_both_sides_is_state(tmp_path):
    spec = loaded(tmp_path, "Q,T,,Q,Y\n0,0,,0,0\n0,1,,1,0\n1,0,,1,1\n1,1,,0,1")
    assert spec == spec_of(inputs=["T"], state=["Q"], outputs={"Y": "Q"}, next={"Q": "Q ^ T"})


@pytest.mark.parametrize(
    "text",
    ["A,B,Y\n0,1,1\n1,0,1", "P,A,B\n0,0,0\n1,0,1\n1,1,0\n0,1,1", "A,B,Y,Z\n0,0,0,1\n0,1,1,0\n1,0,1,1"],
    ids=["ones only", "output first", "partial"],
)
def test_where_the_inputs_are_in_doubt_it_asks(tmp_path, text):
    (path := tmp_path / "t.csv").write_text(text)
    assert "--inputs A,B" in refusal("gate", path)
    assert (
        load_spec(path, inputs="A, B").input_signals == load_spec(path, inputs=["B", "A"]).input_signals == ("A", "B")
    )


@pytest.mark.slow
def test_rows_left_out_are_free_and_that_is_said(tmp_path):
    spec = loaded(tmp_path, "A,B,Y\n0,1,1\n1,0,1", inputs="2")
    assert len(spec.rows) == 2 and search(spec).details["notes"][0].startswith("2 of 4 rows are not given")
    (path := tmp_path / "t.toml").write_text("inputs = ['A']\noutputs = ['Y']\ntable = '''A | Y\n~~~\n1 | 1'''")
    assert all(psynth(command, path).stderr.count("1 of 2 rows") == 1 for command in ("gate", "compile"))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CSV.replace("1,0,1", "1,0,2"), "line 4 has '2' under Y"),
        (CSV.replace("1,0,1", "1,,1"), "line 4 has no value under B"),
        (CSV.replace("1,1,0", "1;1;0"), "line 5"),
        (CSV.replace("1,1,0", "1,1,#N/A"), "'#N/A'"),
        (CSV.replace("0,0,0", "#REF!,0,0"), "'#REF!'"),
        (CSV + "1,0,0\n", "line 6 contradicts line 4 for A=1 B=0"),
        (CSV + "\n" + CSV, "line 7 has 'A'"),
        (CSV.replace("A,B,Y", "A,,Y"), "column 2 has values but no name"),
        (CSV.replace("A,B", "A,A"), "listed twice"),
        ("just words\n", "has no truth table"),
    ],
    ids=lambda value: value[-12:],
)
def test_a_broken_table_gets_one_message(tmp_path, text, cause):
    (path := tmp_path / "t.csv").write_text(text)
    message = refusal("gate", path)
    assert "t.csv" in message and cause in message


def test_every_command_takes_a_table(tmp_path):
    (path := tmp_path / "t.csv").write_text("Y,A,B\n0,0,0\n0,0,1\n1,1,0\n0,1,1")
    for command in ("gate", "compile"):
        report(command, path, "--inputs", "A,B", "-o", tmp_path / "made.json")
        assert report("verify", tmp_path / "made.json", path, "--inputs", "A,B")["status"] == "ok"
    assert report("prove", path, "--inputs", "A,B", "--max-size", "10x4")["scope"] == "10x4"
    assert "did you mean 'B'" in refusal("gate", path, "--inputs", "A,b")
    assert "names its own inputs" in refusal("gate", "specs/xor.toml", "--inputs", "A")
