"""Connections that stall: uploads that never finish, and downloads that are never read.

with Stalls(url) as stalls:
    stalls.upload(200)
    stalls.download(200)
    ...  # Others must still be served.
    wait_for(lambda: not stalls.still_open(), 90)
"""

import socket
import ssl
from ipaddress import ip_address
from itertools import cycle, islice
from urllib.parse import urlsplit

LARGE_FILE = "/static/drf_spectacular_sidecar/redoc/bundles/redoc.standalone.js.map"
"""It is 3.9 MB, and needs no sign-in."""
UNFINISHED_BODIES = (
    b"Content-Length: 1000\r\n\r\nusername=",
    b"Transfer-Encoding: chunked\r\n\r\n9\r\nusername=\r\n",
)
UNFINISHED_HEADERS = b"Content-Len"
TCP_ESTABLISHED = 1


class Stalls:
    """`url` must be on loopback. An https one needs `trust`, an `ssl.SSLContext`."""

    def __init__(self, url, trust=None):
        self.address, self.trust = urlsplit(url), trust
        name = self.address.hostname
        self.ip = "127.0.0.1" if name == "localhost" else name
        if not _is_loopback(self.ip):
            raise ValueError(f"{url} is not on loopback.")
        self.connections = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for connection in self.connections:
            connection.close()

    def upload(self, count, path="/sign-in/", endings=UNFINISHED_BODIES):
        """POSTs that stop partway: by turns, one with a stated length and one in chunks."""
        head = self.head("POST", path, {"Content-Type": "application/x-www-form-urlencoded"})
        return [self.open(head + ending) for ending in islice(cycle(endings), count)]

    def download(self, count, path=LARGE_FILE, headers=None):
        """GETs whose replies are left unread."""
        return [self.open(self.head("GET", path, headers or {}) + b"\r\n") for _ in range(count)]

    def head(self, method, path, headers):
        """A request up to, but without, the empty line that ends its headers."""
        lines = [f"{method} {path} HTTP/1.1", f"Host: {self.address.netloc}"]
        lines += [f"{name}: {value}" for name, value in headers.items()]
        return "".join(f"{line}\r\n" for line in lines).encode()

    def open(self, sent):
        connection = socket.socket(socket.AF_INET6 if ":" in self.ip else socket.AF_INET)
        # A small buffer, or the system would read much of a download on our behalf.
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 2**14)
        # The server's farewell can wait behind what is unread. A probe finds that it has gone.
        connection.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_KEEPIDLE, 1)
        connection.settimeout(60)
        connection.connect((self.ip, self.address.port))
        if self.address.scheme == "https":
            trust = self.trust or ssl.create_default_context()
            connection = trust.wrap_socket(connection, server_hostname=self.address.hostname)
        self.connections.append(connection)
        connection.sendall(sent)
        return connection

    def still_open(self, connections=None):
        """Those that the server has not dropped. Asking reads nothing, and needs Linux."""
        return [
            connection
            for connection in (self.connections if connections is None else connections)
            if connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, 1)[0] == TCP_ESTABLISHED
        ]


def _is_loopback(host):
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return False
