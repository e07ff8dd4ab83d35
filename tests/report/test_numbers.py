import math

from hypothesis import given
from hypothesis import strategies as st

from firerisk.report.numbers import number_text


@given(
    st.floats(-1e20, 1e20, allow_subnormal=False),
    st.sampled_from(["number", "probability", "scientific", "exact"]),
)
def test_a_shown_number_is_within_its_last_digit(value, style):
    assert math.isclose(float(number_text(value, style).replace("\u202f", "")), value, rel_tol=5.1e-4)


def test_indices_line_up():
    assert [number_text(value, "index") for value in (0.486, 0.0, -0.00821)] == [
        "0.4860",
        "0.0000",
        "-0.0082",
    ]
