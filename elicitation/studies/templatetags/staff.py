"""Tags and filters that all staff pages share."""

from urllib.parse import urlsplit

import segno
from django import template
from django.conf import settings
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString, mark_safe

from elicitation.figures import figure
from elicitation.studies.queries import unclear_caution

register = template.Library()
register.filter(unclear_caution)


@register.simple_tag(takes_context=True)
def tab(context: template.Context, route: str, label: str, *others: str) -> SafeString:
    """A link to a study's page, marked as current there, under it, and on the other routes."""
    slug, here = context["access"].study.slug, context["request"].path
    address = reverse(route, args=[slug])
    current = here == address or (route != "study" and here.startswith(address))
    current |= any(here.startswith(reverse(other, args=[slug])) for other in others)
    mark = mark_safe(' aria-current="page"') if current else ""
    return format_html('<a href="{}"{}>{}</a>', address, mark, label)


@register.simple_tag(takes_context=True)
def public_link(context: template.Context, address: str) -> str:
    """A path on this site as a link to pass on."""
    if settings.PUBLIC_URL:
        return f"{settings.PUBLIC_URL}{address}"
    return str(context["request"].build_absolute_uri(address))


@register.filter
def is_local(link: str) -> bool:
    return urlsplit(link).hostname in ("localhost", "127.0.0.1", "::1")


@register.filter
def qr_code(text: str) -> str:
    """The `src` of an image."""
    return segno.make_qr(text, error="m").svg_data_uri(light="white", omitsize=True)


register.filter(figure)


@register.filter
def clock(milliseconds: int) -> str:
    minutes, seconds = divmod(round(milliseconds / 1000), 60)
    return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"
