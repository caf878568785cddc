import sys

import pytest

from chanceboard.hosting.operations.mail import mail_settings
from tests.support.server import run


@pytest.mark.parametrize(
    ("url", "from_the_start"),
    [
        ("smtps://ada:a%2Fb@mail.example.org:465", True),
        ("smtps://ada:a%2Fb@mail.example.org:2465", True),
        ("smtps://ada:a%2Fb@mail.example.org", True),
        ("smtp+ssl://ada:a%2Fb@mail.example.org:465", True),
        ("smtps://ada:a%2Fb@mail.example.org:587", False),
        ("smtp+tls://ada:a%2Fb@mail.example.org:587", False),
    ],
)
def test_smtps_is_tls_from_the_start_except_on_a_starttls_port(url, from_the_start):
    found = mail_settings(url)
    assert found.get("EMAIL_USE_SSL", False) == from_the_start
    assert found.get("EMAIL_USE_TLS", False) != from_the_start
    assert (found["EMAIL_HOST"], found["EMAIL_HOST_PASSWORD"]) == ("mail.example.org", "a/b")


def test_the_settings_read_smtps_so():
    code = "from chanceboard import settings; print(settings.EMAIL_USE_SSL)"
    done = run(sys.executable, "-c", code, env={"EMAIL_URL": "smtps://mail.example.org"})
    assert done.stdout == "True\n", done.stderr
