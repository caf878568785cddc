import pytest
from django.contrib.auth.models import User
from django.test import Client
from django_otp.plugins.otp_totp.models import TOTPDevice

from elicitation.errors import InputError
from elicitation.studies.actions.site import deactivate
from tests.support.accounts import NEW_PASSWORD, is_signed_in, link_in, opened, sign_in
from tests.support.staff import client_of


def change(by, user, what):
    return client_of(by).post(f"/site/accounts/{user.pk}/", {"change": what}, follow=True)


def test_deactivating_ends_sessions_for_good_and_leaves_no_study_alone(study, root, chief):
    session = client_of(chief)
    change(root, chief, "deactivate")
    assert sign_in(Client(), "chief").status_code == 200
    assert study.members.get(user=root).role == "administrator"
    change(root, chief, "reactivate")
    assert not is_signed_in(session)
    assert sign_in(Client(), "chief").status_code == 302
    assert "Deactivated an account" in client_of(root).get("/site/audit/").text


def test_a_site_administrator_makes_another_but_cannot_unmake_themself(root, ivy):
    assert change(ivy, ivy, "promote").status_code == 403
    for what in ("demote", "deactivate", "reset", "remove-two-factor"):
        assert "on your account page" in change(root, root, what).text
    change(root, ivy, "promote")
    change(ivy, root, "demote")
    assert [user.username for user in User.objects.filter(is_superuser=True)] == ["ivy"]
    with pytest.raises(InputError, match="no longer a site administrator"):
        deactivate(user=ivy, by=root)


def test_a_site_administrator_lets_in_someone_who_lost_password_and_phone(root, ivy):
    TOTPDevice.objects.create(user=ivy)
    change(root, ivy, "remove-two-factor")
    client = opened(link_in(change(root, ivy, "reset").text))
    client.post("/account/new-password/", NEW_PASSWORD)
    assert is_signed_in(client)
