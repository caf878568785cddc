"""Keeping a worker at work when the broker dies in the middle of a task."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from kombu.transport import virtual


def free_slots_regardless() -> None:
    """Kombu's PostgreSQL and Redis transports free a message's slot only once the broker knows.

    Each failure would cost a slot for good, and a worker with none left takes no more tasks. The
    message itself comes again later, and every task is harmless to repeat.
    """
    for name in ("ack", "reject"):
        setattr(virtual.Message, name, _freeing(getattr(virtual.Message, name)))


def _freeing(settle: Callable[..., None]) -> Callable[..., None]:
    @wraps(settle)
    def settle_or_forget(message: Any, *args: Any, **options: Any) -> None:
        try:
            settle(message, *args, **options)
        except message.MessageStateError:
            raise
        except Exception:  # Each transport has errors of its own.
            virtual.QoS.ack(message.channel.qos, message.delivery_tag)
            raise

    return settle_or_forget
