import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from firerisk.errors import InputError
from firerisk.exchange.numbers import Ambiguous
from firerisk.exchange.tables import parse_table, read_table


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        "Time,Lämpö\n0,20.5\n60,1250\n",
        "Time;Lämpö\r\n0;20,5\r\n60;1.250\r\n",
        "sep=;\nTime;Lämpö\n0;20,5\n60;1 250",
        "Test 3, hall\n\n TIME \t Lämpö \n\n0\t20.5\n\t\n60\t1,250\n",
        'Report,,\n,,\nTime,Lämpö,\n"0","20,5",\n60,1250,\n',
        "Time Lämpö\n  0   20.5\n 60 1250.0\n",
        ";Title;\n;Time;Lämpö\n;0;2050%\n;60;1250\n",
    ],
)
def test_a_table_reads_the_same_however_it_was_saved(tmp_path, text, encoding):
    path = tmp_path / "мой файл.csv"
    path.write_bytes(text.encode(encoding))
    table = read_table(path)
    assert table.numbers("time").tolist() == [0, 60]
    assert table.numbers("lämpö").tolist() == [20.5, 1250]


@pytest.mark.parametrize(
    ("text", "options", "columns"),
    [
        ("loss\n1,5\n2,25", {}, [[1.5, 2.25]]),
        ("1,5\n2\n3,25", {}, [[1.5, 2, 3.25]]),
        ("a,b\n1,5\n2,25", {}, [[1, 2], [5, 25]]),
        ("1,5\n2,25", {"columns": 2}, [[1, 2], [5, 25]]),
        ("1,5\n2,25", {"columns": 1}, [[1.5, 2.25]]),
        ("0,0.5\n5,1\n10,1\n15,1", {}, [[0, 5, 10, 15], [0.5, 1, 1, 1]]),
        ("a,b\n1.234,2\n", {}, [[1.234], [2]]),
        ("1.234\n12.500", {"decimal": ","}, [[1234, 12500]]),
        ("time\t2019\n1\t2\n", {}, [[1], [2]]),
        ("42", {}, [[42]]),
    ],
)
def test_pasted_text(text, options, columns):
    table = parse_table(text, **options)
    assert [table.numbers(i).tolist() for i in range(len(table.names))] == columns


@pytest.mark.parametrize(
    ("text", "option"),
    [("1,5\n2,25", "separator"), ("a;b\n1.234;2", "decimal"), ("x\n1,234\n800", "decimal")],
)
def test_true_ambiguity_is_asked_and_every_answer_works(text, option):
    with pytest.raises(Ambiguous) as caught:
        parse_table(text).numbers(0)
    assert caught.value.option == option
    answers = {parse_table(text, **{option: value}).numbers(0)[0] for value in caught.value.choices.values()}
    assert len(answers) == 2


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\n1,2\n1,5,3\n", "Row 3 has 3 cells"),
        ("a;b\n1;1o\n2;3\n4;5", "Row 2, 'b': '1o' is not a number"),
        ("1;1o\n2;3\n4;5", "Row 1"),
        ("a;b\n1;\n2;3", "Row 2, 'b': The number is missing"),
        ("a;b\nx;1\ny;2\nTotal;3", "sums up"),
        ("\n\n", "empty"),
    ],
)
def test_faults_name_their_row(text, message):
    with pytest.raises(InputError, match=message):
        parse_table(text).numbers(1)


def test_blanks_and_groups():
    table = parse_table("town\tloss\nOulu\t1\nTurku\tn/a\nOulu\t3")
    assert table.numeric_columns() == [1]
    assert table.texts("town") == ["Oulu", "Turku", "Oulu"]
    assert table.numbers(1, "skip").tolist() == [1, 3]
    assert np.isnan(table.numbers(1, "nan")[1])


def test_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Losses"], [], [None, "year", "loss"], [None, 2020, 1.234], [None, 2021, "2,5"]):
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx").numbers("loss").tolist() == [1.234, 2.5]
    book.create_sheet("More").append([7])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(Ambiguous, match=r"a\.xlsx: Several sheets"):
        read_table(tmp_path / "a.xlsx")
    assert read_table(tmp_path / "a.xlsx", sheet="More").numbers(0).tolist() == [7]


@pytest.mark.parametrize("data", [b"PK\x03\x04broken", b"\xd0\xcf\x11\xe0", b"\x89PNG\0\1\2\3\4", None])
def test_unreadable_files(tmp_path, data):
    if data:
        (tmp_path / "a.csv").write_bytes(data)
    with pytest.raises(InputError, match=r"^a\.csv: "):
        read_table(tmp_path / "a.csv")


@given(st.lists(st.sampled_from([*'01,.;\t\n\r" e%-x\0', "sep=", "12", "234"]), max_size=40).map("".join))
def test_any_text_gives_finite_numbers_or_our_own_error(text):
    try:
        table = parse_table(text)
        columns = [table.numbers(i, "skip") for i in range(len(table.names))]
    except InputError:
        return
    assert all(np.isfinite(column).all() for column in columns)
