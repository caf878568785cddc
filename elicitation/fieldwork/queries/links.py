"""What a link's secret opens, and where a panel's members go afterwards."""

from base64 import urlsafe_b64encode
from urllib.parse import quote

from django.urls import reverse
from django.utils import timezone
from django.utils.crypto import salted_hmac

from elicitation.fieldwork.models import Case, Entry, SharedLink
from elicitation.fieldwork.placeholders import ID_PLACEHOLDER
from elicitation.interviews.models import Admission, Interview
from elicitation.studies.keys import digest_of


def link_address(secret: str) -> str:
    """The secret travels in the fragment, which stays out of requests, logs and referrers."""
    return f"{reverse('join')}#{secret}"


def derived_secret(purpose: str, value: object, key: str | None = None) -> str:
    """As long as a new secret, and the same each time. The server's own key is the default."""
    mac = salted_hmac(f"fieldwork {purpose}", str(value), key, algorithm="sha256")
    return urlsafe_b64encode(mac.digest()[:24]).decode()


def secret_of(link: SharedLink) -> str | None:
    """None if the server's key has changed since. The link then works, but cannot be shown."""
    secret = derived_secret("shared link", link.salt)
    return secret if digest_of(secret) == link.digest else None


def opened_by_link(secret: str) -> Case | SharedLink | None:
    digest = digest_of(secret)
    cases = Case.objects.filter(link_digest=digest, link_expires_at__gt=timezone.now())
    shared = SharedLink.objects.filter(digest=digest)
    return shared.select_related("study").first() or cases.select_related("study").first()


def redirect_url(interview: Interview) -> str | None:
    """Where a provider's member goes, now that their interview has ended."""
    entries = Entry.objects.filter(interview=interview).exclude(provider_id="")
    entry = entries.select_related("link").first()
    if entry is None or entry.link is None:
        return None
    if interview.status == Interview.Status.COMPLETE:
        address = entry.link.complete_url
    elif interview.admission == Admission.OVER_QUOTA:
        address = entry.link.quota_full_url
    elif interview.status in (Interview.Status.DECLINED, Interview.Status.WITHDRAWN):
        address = entry.link.declined_url or entry.link.screened_out_url
    else:
        address = entry.link.screened_out_url
    return filled_in(address, entry.provider_id)


def filled_in(address: str, provider_id: str) -> str | None:
    return address.replace(ID_PLACEHOLDER, quote(provider_id, safe="")) or None
