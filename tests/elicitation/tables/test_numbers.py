import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicitation.errors import InputError
from elicitation.tables.numbers import Number, parse_decimal


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("0,75", 0.75),
        (" .5 ", 0.5),
        ("−0,39", -0.39),
        ("–1", -1),
        ("7,5E-01", 0.75),
        ("0,125", 0.125),
        ("1.234", 1.234),
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("1\u202f234,5", 1234.5),
        ("1,234,567", 1234567),
        ("\uff11\uff12", 12),
    ],
)
def test_a_number_is_read_as_people_type_it(text, number):
    assert Number()(text) == number


@pytest.mark.parametrize("text", ["", "inf", "nan", "1e999", "1_0", "0.5 ish", "1,2,3", "75%"])
def test_what_is_not_a_finite_number_is_refused(text):
    with pytest.raises(InputError):
        Number()(text)


def test_a_comma_before_three_digits_is_refused_unless_something_settles_it():
    with pytest.raises(InputError, match=r"could mean 1\.234 or 1234"):
        Number()("1,234")
    assert Number(high=100)("1,234") == 1.234
    assert Number()("1,234", ",") == 1.234
    assert Number()("1,234", ".") == 1234
    assert Number(whole=True)("12,000") == 12000
    assert parse_decimal("1,000") == 1


def test_bounds_are_named():
    with pytest.raises(InputError, match=r"'2\.5' is not a whole number from 1 to 3"):
        Number(1, 3, whole=True)("2.5")


def test_a_share_may_be_a_percentage():
    assert Number(0, 1, percent=True)("12,5 %") == 0.125


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_every_float_survives_either_decimal_mark(number):
    assert Number()(repr(number)) == number
    assert parse_decimal(repr(number).replace(".", ",")) == number
