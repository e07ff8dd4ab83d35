import pytest

from firerisk.errors import InputError
from firerisk.exchange.tables import read_table
from firerisk.exchange.text_files import code_page_readings, decode_text

WORDS = {
    1250: "Łódź",
    1251: "Пожар",
    1253: "Φωτιά",
    1257: "Šiaulių",
    932: "予想表",
    936: "火灾",
    850: "Lämpö",
}


@pytest.mark.parametrize(("number", "word"), WORDS.items())
def test_the_right_reading_is_offered_and_can_be_chosen(number, word, tmp_path):
    (path := tmp_path / "a.csv").write_bytes(f"Time;{word}\r\n1;2\r\n".encode(f"cp{number}"))
    assert code_page_readings(path.read_bytes())[number] == word
    assert read_table(path, code_page=number).names == ("Time", word)


@pytest.mark.parametrize(
    "data",
    [b"plain", "Łódź".encode(), "Łódź 1".encode("utf-16"), "20 °C ± 1".encode("cp1250"), b"PK\3\4\0\xe4"],
)
def test_nothing_is_asked_where_nothing_is_in_doubt(data):
    assert code_page_readings(data) == {}


def test_a_stray_letter_does_not_spoil_a_file_in_utf_8():
    data = "Łódź, Äänekoski, ".encode() + "Liège".encode("cp1252")
    assert decode_text(data) == "Łódź, Äänekoski, Liège"
    assert next(iter(code_page_readings(data).items())) == (65001, "Łódź Äänekoski Liège")


def test_a_code_page_never_overrides_unicode():
    assert decode_text("Łódź".encode(), 1251) == "Łódź"


@pytest.mark.parametrize(
    ("data", "number", "message"),
    [
        (b"\x81", 1252, "not in the code page Western"),
        (b"a", 12, "Cyrillic"),
        (b"\xef\xbb\xbf\xe4", None, "damaged"),
    ],
)
def test_what_cannot_be_read_is_refused(data, number, message):
    with pytest.raises(InputError, match=message):
        decode_text(data, number)
