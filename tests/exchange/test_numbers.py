import pytest
from hypothesis import given
from hypothesis import strategies as st

from firerisk.errors import InputError
from firerisk.exchange.numbers import parse_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.5", 1.5), (" 1,5 ", 1.5), ("1e-6", 1e-6), ("1,5E+003", 1500), ("0,125", 0.125), ("1.234", 1.234),
        ("12 500", 12500), ("12\u00a0500,25", 12500.25), ("1,234.5", 1234.5), ("1.234,5", 1234.5),
        ("1'234", 1234), ("1,234,567", 1234567), ("7 %", 0.07), ("\u22123", -3), (",5", 0.5), ("5.", 5),
    ],
)  # fmt: skip
def test_typed_numbers(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1e999", "1.2.3", "1 2", "1_000", "12 m", ".", "1,234"])
def test_typed_text_that_is_no_clear_number_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_survives_typing(value):
    assert parse_number(repr(value)) == value
