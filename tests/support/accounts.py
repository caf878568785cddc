"""Passwords, links and codes, as staff use them."""

import base64
import hmac
import re
import time

from django.test import Client

PASSWORD = "a long phrase 42"
NEW_PASSWORD = {"new_password1": "another phrase 7", "new_password2": "another phrase 7"}


def with_password(user):
    user.set_password(PASSWORD)
    user.save()
    return user


def sign_in(client, username, password=PASSWORD, **extra):
    return client.post("/sign-in/", {"username": username, "password": password}, **extra)


def is_signed_in(client):
    return client.get("/").status_code == 200


def link_in(text):
    return re.search(r"https?://[^\s\"]+/account/link/#[\w-]+", text)[0]


def opened(link, client=None):
    """A client that has opened the link, as the page's script does."""
    client = client or Client()
    client.post("/account/link/", {"link": link})
    return client


def app_code(key, steps_ahead=0):
    """What an authenticator app shows for a key as typed: RFC 6238, with RFC 4226's truncation."""
    counter = (int(time.time()) // 30 + steps_ahead).to_bytes(8)
    digest = hmac.digest(base64.b32decode(key.replace(" ", "")), counter, "sha1")
    start = digest[-1] & 15
    return f"{(int.from_bytes(digest[start : start + 4]) & 0x7FFFFFFF) % 10**6:06}"
