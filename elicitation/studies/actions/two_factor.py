"""Codes from an authenticator app (RFC 6238), and recovery codes for when the phone is lost."""

from datetime import timedelta

from django.contrib.auth.models import User
from django.db import transaction
from django.utils import timezone
from django_otp.plugins.otp_totp.models import TOTPDevice

from elicitation.errors import InputError
from elicitation.studies.actions.accounts import end_sessions
from elicitation.studies.actions.auditing import audit
from elicitation.studies.keys import digest_of, new_recovery_code, plain_code
from elicitation.studies.models import Token

RECOVERY_CODES = 10
_RECOVERY = Token.Purpose.RECOVERY_CODE
_A_LIFETIME = timedelta(days=100 * 365)
_WRONG = "That code is wrong, or has been used. Try the next one that the app shows."


@transaction.atomic
def turn_on_two_factor(*, user: User, key: str, code: str, session: str | None) -> list[str]:
    """Returns the recovery codes. Every session but this one was opened without a code, so ends."""
    TOTPDevice.objects.filter(user=user).delete()
    device = TOTPDevice.objects.create(user=user, name="Authenticator app", key=key)
    if not device.verify_token(plain_code(code)):
        raise InputError(_WRONG)
    end_sessions(user=user, but=session)
    audit(study=None, by=user, action="Turned on two-factor sign-in")
    return renew_recovery_codes(user=user)


@transaction.atomic
def turn_off_two_factor(*, user: User, by: User | None) -> None:
    Token.objects.filter(purpose=_RECOVERY, user=user).delete()
    removed, _ = TOTPDevice.objects.filter(user=user).delete()
    if removed:
        audit(study=None, by=by, action="Turned off two-factor sign-in", detail=str(user))


@transaction.atomic
def renew_recovery_codes(*, user: User) -> list[str]:
    Token.objects.filter(purpose=_RECOVERY, user=user).delete()
    codes = [new_recovery_code() for _ in range(RECOVERY_CODES)]
    expiry = timezone.now() + _A_LIFETIME
    Token.objects.bulk_create(
        Token(digest=digest_of(plain_code(code)), purpose=_RECOVERY, user=user, expires_at=expiry)
        for code in codes
    )
    return codes


def use_code(*, user: User, code: str) -> None:
    """Accept either kind of code once. Call it outside a transaction: a failure must be kept."""
    code = plain_code(code)
    with transaction.atomic():
        spent, _ = Token.objects.filter(
            purpose=_RECOVERY, user=user, digest=digest_of(code)
        ).delete()
        device = TOTPDevice.objects.select_for_update().filter(user=user).first()
        if spent and device:
            device.throttle_reset()
            audit(study=None, by=user, action="Used a recovery code")
            return
        must_wait = device is not None and not device.verify_is_allowed()[0]
        if device and device.verify_token(code):
            return
    if must_wait:
        raise InputError("Too many wrong codes. Wait a little, or give a recovery code.")
    raise InputError(_WRONG)
