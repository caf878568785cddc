"""A network that can really be cut. The browser's own offline mode lets out a closing page's
last request, and does not always reach a service worker."""

import socket
from contextlib import contextmanager, suppress
from select import select
from socketserver import BaseRequestHandler, ThreadingTCPServer
from threading import Thread


class Relay(ThreadingTCPServer):
    """Passes connections on to a local port, while `up`."""

    daemon_threads = True
    request_queue_size = 64
    up = True

    def __init__(self, port):
        super().__init__(("127.0.0.1", 0), _Pipe)
        self.port, self.url = port, f"http://127.0.0.1:{self.server_address[1]}"


class _Pipe(BaseRequestHandler):
    def handle(self):
        with suppress(OSError), socket.create_connection(("127.0.0.1", self.server.port)) as far:
            other = {self.request: far, far: self.request}
            while True:
                for end in select(list(other), [], [])[0]:
                    if not (data := end.recv(2**16)) or not self.server.up:
                        return
                    other[end].sendall(data)


@contextmanager
def relay_to(server):
    with Relay(server.port) as relay:
        Thread(target=relay.serve_forever, daemon=True).start()
        try:
            yield relay
        finally:
            relay.shutdown()
