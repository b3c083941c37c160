"""Where bytes come from: one module for each kind of address, whose class is imported on use."""

from importlib import import_module

from viewer.streams.address import Address
from viewer.streams.links.base import Link

_CLASSES = {
    "-": ("pipe", "PipeLink"),
    "serial": ("serial_port", "SerialLink"),
    "udp": ("network", "UdpLink"),
    "tcp": ("network", "TcpLink"),
    "phone": ("phone", "PhoneLink"),
}


def open_link(address: Address) -> Link:
    """It returns at once. A failure to connect shows in the link's `problem`."""
    module, name = _CLASSES[address.kind]
    link: Link = getattr(import_module(f"{__name__}.{module}"), name)(address)
    link.start()
    return link
