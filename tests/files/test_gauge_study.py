import numpy as np
import openpyxl
import pytest

from camqc.errors import InputError
from camqc.files.gauge_study import read_gauge_study
from camqc.statistics.trials import cross

VALUES = np.random.default_rng(0).normal(5, 1, (4, 3, 2)).round(3)
CELLS = [(p + 1, "ABC"[o], t + 1, value) for (p, o, t), value in np.ndenumerate(VALUES)]


def table(headings, rows, between=","):
    return (
        "\n".join(
            between.join(map(str, row)) for row in [*([headings.split(",")] if headings else []), *rows]
        )
        + "\n"
    )


LONG = table("part,operator,trial,value", CELLS)
BY_TRIAL = [(p + 1, "ABC"[o], *VALUES[p, o]) for p, o in np.ndindex(4, 3)]
LAYOUTS = {
    "long": LONG,
    "no trial": table("Part No.,Appraiser,Measurement (mm)", [(p, o, v) for p, o, _, v in CELLS]),
    "other order": table("Value,OperatorName,PartID", [(v, o, p) for p, o, _, v in CELLS]),
    "german": table("Teil,Prüfer,Messung Nr.,Messwert [mm]", CELLS, ";").replace("0.", "0,"),
    "french": table("Pièce,Opérateur,Essai,Valeur", CELLS, ";").replace(".", ","),
    "title and footer": f"Gauge study of part 7\nOperator,all\n\n{LONG}\nMean,,,5.0\nSigned off\n",
    "comments": f"# bench 2\n{LONG}# end\n",
    "unit row": LONG.replace("value\n", "value\n,,,mm\n"),
    "unit row of dashes": LONG.replace("value\n", "value\n-,,-,mm\n"),
    "a name in another case": LONG.replace("2,B,1", "2,b,1"),
    "unit marks": table("part,operator,value", [(p, o, f"{v} mm") for p, o, _, v in CELLS]),
    "headings again": LONG.replace("\n3,A,1", "\n\npart,operator,trial,value\n3,A,1"),
    "no headings": table("", CELLS),
    "no headings or trial": table("", [(p, o, v) for p, o, _, v in CELLS], "\t"),
    "named for the feature": table(
        "RunOrder,Parts,Operators,Nose height", [(n, p, o, v) for n, (p, o, _, v) in enumerate(CELLS)]
    ),
    "extra numbers": table("part,operator,trial,value,temperature", [(*row, 20.5) for row in CELLS]),
    "index column": table(",part,operator,trial,value", [(n, *row) for n, row in enumerate(CELLS)]),
    "numbered names": table(
        "part,operator,value", [(f"Part {p}", f"Operator {ord(o)}", v) for p, o, _, v in CELLS]
    ),
    "lettered names": table(
        "part,operator,value", [(f"P-{p}", {"A": "Max", "B": "Min", "C": "N"}[o], v) for p, o, _, v in CELLS]
    ),
    "trials across": table("Part,Operator,Trial 1,Trial 2,Average,Range", [(*row, 5, 1) for row in BY_TRIAL]),
    "merged cells": table("Part,Operator,1,2", [(p if o == "A" else "", o, *v) for p, o, *v in BY_TRIAL]),
    "operators across": table(
        "Part,Trial,A,B,C", [(p + 1, t + 1, *VALUES[p, :, t]) for p, t in np.ndindex(4, 2)]
    ),
    "both across": table("Part,A1,A2,B1,B2,C1,C2", [(p + 1, *VALUES[p].ravel()) for p in range(4)]),
    "parts across": table(
        "Appraiser,Trial,1,2,3,4,Average",
        [
            ("ABC"[o] * (t == 0), "Range" if t == 2 else t + 1, *VALUES[:, o, t % 2], 5)
            for o, t in np.ndindex(3, 3)
        ],
    ),
}


@pytest.fixture
def read(tmp_path):
    def read_text(text, column=None, encoding="utf-8"):
        (path := tmp_path / "study.csv").write_text(text, encoding=encoding)
        return read_gauge_study(path, column)

    return read_text


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_gives_the_same_study(read, layout):
    assert cross(read(LAYOUTS[layout]).trials).values.tolist() == VALUES.tolist()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_encodings(read, encoding):
    assert cross(read(LAYOUTS["french"], encoding=encoding).trials).values.tolist() == VALUES.tolist()


def test_a_workbook_is_read_from_the_sheet_that_holds_the_study(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Gauge", 17])
    sheet = book.create_sheet("Data")
    for row in [("part", "operator", "trial", "value"), *CELLS]:
        sheet.append(row)
    book.save(tmp_path / "study.xlsx")
    read = read_gauge_study(tmp_path / "study.xlsx")
    assert cross(read.trials).values.tolist() == VALUES.tolist()
    assert read.notes == ('Read sheet "Data".',)


@pytest.mark.parametrize(
    "text",
    ["1.5\n1.25\n2\n", "Height\n1,5\n1,25\n2\n", "No,Reading\n1,1.5\n2,1.25\n3,2\n", "1 1.5\n2 1.25\n3 2\n"],
)
def test_one_column_is_one_part_by_one_operator(read, text):
    assert read(text).trials == (("", "", 1.5), ("", "", 1.25), ("", "", 2))


def test_an_assumption_is_told(read):
    assert read(LONG).notes == ()
    assert "part, operator, trial, value" in read(LAYOUTS["no headings"]).notes[0]


def test_several_characteristics_need_a_choice(read):
    text = table("part,operator,trial,Height,Width", [(*row, 1) for row in CELLS])
    with pytest.raises(InputError, match=r'"Height", "Width". Choose one with --column'):
        read(text)
    assert cross(read(text, "height").trials).values.tolist() == VALUES.tolist()
    with pytest.raises(InputError, match='Did you mean "Width"'):
        read(text, "widht")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("part,operator,value\n", "no numbers"),
        (LONG.replace(str(VALUES[0, 1, 0]), "4.o1"), 'line 4: "4.o1" is not a measurement'),
        (LONG.replace(str(VALUES[0, 1, 0]), "1e300"), "line 4"),
        (LONG.replace("1,A,2", "1,A,1"), "line 3: part 1, operator A, trial 1 is there twice"),
        (LONG.replace("1,A,1", "1,,1"), "line 2: the operator is missing"),
        (LONG.replace(".", ","), "without a heading"),
        (LAYOUTS["unit marks"].replace(" mm", " in", 1), "mixes in and mm"),
        ("Operator A\nPart,Trial 1,Trial 2\n1,1,2\n2,3,4\n3,5,6\n" * 2, "line 7: a second table"),
        ("1,2,3,4,5\n2,3,4,5,6\n", "no headings"),
        ("value\n1.5\n1.2x\n1.4\n", "line 3"),
        ("value\n1.5\nl.2\n1.4\n", "line 3"),
    ],
)
def test_a_fault_is_named(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)
