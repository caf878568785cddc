from django.dispatch import Signal

valuations_derived = Signal()
"""Sent with `interview`, `plan` and `valuations` just before they are saved, in that transaction.

A receiver may add to their flags, or refuse them all with an InputError.
"""
