"""Collecting a request's body as it arrives."""

import asyncio
from tempfile import SpooledTemporaryFile

from chanceboard.hosting.serving.messages import Receive

IN_MEMORY = 256 * 2**10
"""A larger body waits in a temporary file, so that many unfinished ones cannot fill the memory."""


class SenderSilent(Exception):
    pass


class SenderGone(Exception):
    pass


class RequestBody:
    def __init__(self, receive: Receive, stated_size: int | None, silence: float) -> None:
        self.file = SpooledTemporaryFile(IN_MEMORY)  # noqa: SIM115 (the server closes it)
        self.stated_size = stated_size
        self.size = 0
        self.is_complete = stated_size == 0
        self._receive = receive
        self._silence = silence

    async def collect(self, limit: int) -> None:
        """Read to the end, or until it is plain that the body is larger than `limit`."""
        while not self.is_complete and self.least_size <= limit:
            try:
                async with asyncio.timeout(self._silence):
                    message = await self._receive()
            except TimeoutError:
                raise SenderSilent from None
            if message["type"] == "http.disconnect":
                raise SenderGone
            self.size += self.file.write(message.get("body", b""))
            self.is_complete = self.size == self.stated_size or not message.get("more_body")

    @property
    def least_size(self) -> int:
        return max(self.size, self.stated_size or 0)
