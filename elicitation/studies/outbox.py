"""Word that this process has added to the outbox. It only hurries the sweep along."""

import threading

from django.db import transaction

has_news = threading.Event()
"""Whoever tells the workers waits for this, and clears it."""


def announce_change() -> None:
    """Not before the commit, or a worker would look and find nothing."""
    transaction.on_commit(has_news.set)
