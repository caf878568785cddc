"""Where the web server listens, and the addresses by which people reach it."""

import errno
import socket
from dataclasses import dataclass
from ipaddress import IPv4Address, IPv6Address, ip_address
from typing import Self

from elicitation.errors import InputError
from elicitation.network import own_addresses


@dataclass(frozen=True)
class Address:
    ip: IPv4Address | IPv6Address
    port: int

    @classmethod
    def of(cls, host: str, port: int) -> Self:
        # A name is refused, as it may stand for several addresses, or for another machine.
        try:
            return cls(ip_address("127.0.0.1" if host == "localhost" else host.strip("[]")), port)
        except ValueError:
            raise InputError(
                f"--host {host!r} is not an IP address. Use 127.0.0.1 for this computer only, "
                "or 0.0.0.0 to let other devices in."
            ) from None

    @property
    def url(self) -> str:
        """The address to use on this machine."""
        loopback = ip_address("127.0.0.1" if self.ip.version == 4 else "::1")
        return self._url(loopback if self.ip.is_unspecified else self.ip)

    def network_urls(self) -> list[str]:
        """Addresses for other devices, read from the network interfaces."""
        if not self.ip.is_unspecified:
            return []
        return [self._url(ip) for ip in own_addresses(self._family)]

    def current_urls(self) -> list[str]:
        """Every address that leads to the server just now."""
        if self.ip.is_unspecified:
            return [self.url, *self.network_urls()]
        return [self.url] if self.is_on_this_computer() else []

    def is_on_this_computer(self) -> bool:
        needs_no_network = self.ip.is_loopback or self.ip.is_link_local
        return needs_no_network or self.ip in own_addresses(self._family)

    def allowed_hosts(self, chosen: str) -> str:
        """Django's ALLOWED_HOSTS: the user's choice, plus the name that our own commands use."""
        # On a network, tablets may know this machine by any name or address.
        usual = "localhost" if self.ip.is_loopback else "*"
        return f"{chosen or usual},{self.url.removeprefix('http://').rpartition(':')[0]}"

    def check_free(self) -> None:
        # The web server sets SO_REUSEPORT, so it would quietly share a port with another one.
        try:
            socket.create_server((str(self.ip), self.port), family=self._family).close()
        except OSError as error:
            causes = {
                errno.EADDRINUSE: f"Port {self.port} is already in use. Stop the program that "
                "uses it, or choose another with --port.",
                errno.EACCES: f"You may not use port {self.port}. Choose another with --port.",
                errno.EADDRNOTAVAIL: f"--host {self.ip} is not an address of this computer.",
            }
            fallback = f"Cannot listen on {self.url}: {error.strerror}."
            raise InputError(causes.get(error.errno or 0, fallback)) from None

    @property
    def _family(self) -> socket.AddressFamily:
        return socket.AF_INET if self.ip.version == 4 else socket.AF_INET6

    def _url(self, ip: IPv4Address | IPv6Address) -> str:
        return f"http://{ip}:{self.port}" if ip.version == 4 else f"http://[{ip}]:{self.port}"
