from django.dispatch import Signal

study_changed = Signal()
"""Sent with `study_id` once an outbox row has been committed. It only hurries the sweep along."""

answers_erased = Signal()
"""Sent with `study_id` and `live` inside the transaction that erases answers. Copies go too."""
