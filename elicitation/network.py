"""This machine's addresses, as other devices in a room would reach it."""

import socket
from ipaddress import IPv4Address, IPv6Address, ip_address

import psutil


def own_addresses(family: socket.AddressFamily) -> list[IPv4Address | IPv6Address]:
    up = {name for name, status in psutil.net_if_stats().items() if status.isup}
    found = (
        ip_address(address.address)
        for name, addresses in psutil.net_if_addrs().items()
        for address in addresses
        if name in up and address.family == family
    )
    return [ip for ip in found if not (ip.is_loopback or ip.is_link_local)]
