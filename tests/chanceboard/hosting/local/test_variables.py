import pytest

from chanceboard.hosting.local.variables import check_variables
from elicitation.errors import InputError

SOUND = {
    "DATABASE_URL": "postgresql://ada:hid%2Fden@/studies?host=/run/socket",
    "EMAIL_URL": "smtp+tls://ada:hid%2Fden@mail.example.org:587",
    "TIME_ZONE": "Europe/London",
    "LOG_LEVEL": "INFO",
}


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("DATABASE_URL", "postgresql://ada:hid/den@postgres:5432/studies"),
        ("DATABASE_URL", "mysql://ada:hidden@host/studies"),
        ("EMAIL_URL", "smtp://ada:hid#den@mail.example.org:587"),
        ("EMAIL_URL", "mail.example.org"),
        ("TIME_ZONE", "Paris"),
        ("TIME_ZONE", "Europe"),
        ("LOG_LEVEL", "loud"),
        ("CHANCEBOARD_SILENCE_SECONDS", "0"),
        ("CHANCEBOARD_SILENCE_SECONDS", "1m"),
    ],
)
def test_only_the_wrong_variable_is_named_and_no_password_is_shown(name, value):
    with pytest.raises(InputError, match=rf"^{name} must be [^\n]*$") as refused:
        check_variables(SOUND | {name: value})
    assert "hid" not in str(refused.value)
