from django.dispatch import Signal

valuations_derived = Signal()
"""Sent with `interview`, `replay` and `rows` before the rows are saved, in that transaction.

`rows` has a list of `Derived` for each step. A receiver may change those lists, or refuse them all
with an InputError.
"""
