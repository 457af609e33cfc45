"""The address that phones can reach, and its QR code. Interfaces are only listed: nothing is sent anywhere."""

import ipaddress
import re
import socket
from functools import lru_cache
from typing import NamedTuple
from urllib.parse import urlsplit

import psutil
import segno

from robauction.classroom.rooms import Room
from robauction.errors import InputError
from robauction.words.command import command_line

INVITATION_KEY = "pass"
LONGEST_ADDRESS = 200
_EVERY_INTERFACE = ("", "0.0.0.0", "::")
# Containers, virtual machines and tunnels have addresses that a phone in the room cannot reach.
_VIRTUAL = re.compile(
    r"docker|br-|bridge|veth|virbr|vmnet|vmware|vbox|virtual|u?tun|tap|wg|tailscale|zt", re.IGNORECASE
)


class Reach(NamedTuple):
    """`site` is the address for the QR code. `problem` is "closed" or "offline" if no phone could use it."""

    site: str
    problem: str = ""


def reach(page_url: str, listening: str) -> Reach:
    """From the address at which the teacher sees this page, and the one on which the server listens."""
    seen = urlsplit(page_url)
    path, host = seen.path.rstrip("/").rpartition("/")[0], seen.hostname or "localhost"
    as_seen = f"{seen.scheme or 'http'}://{seen.netloc or host}{path}"
    if not _is_local(host):  # hosted, or behind a proxy: what reached the teacher will reach the class
        return Reach(as_seen)
    if listening not in _EVERY_INTERFACE:
        return Reach(as_seen, "closed")
    found = network_addresses()
    if not found:
        return Reach(as_seen, "offline")
    return Reach(f"{seen.scheme}://{found[0]}{f':{seen.port}' if seen.port else ''}{path}")


def is_own_computer(page_url: str, visitor: str) -> bool:
    """Whether a visitor sits at the server. A proxy on the server looks local too, so the page's address must agree."""
    return _is_local(visitor or "localhost") and _is_local(urlsplit(page_url).hostname or "localhost")


def network_addresses() -> list[str]:
    """This computer's IPv4 addresses, the likeliest first."""
    try:
        interfaces, states = psutil.net_if_addrs(), psutil.net_if_stats()
    except OSError:
        return []
    ranked = []
    for name, addresses in interfaces.items():
        for found in (ipaddress.ip_address(each.address) for each in addresses if each.family == socket.AF_INET):
            if name in states and states[name].isup and not (found.is_loopback or found.is_link_local):
                wireless = name.lower().startswith(("wl", "wi", "en0"))
                ranked.append((bool(_VIRTUAL.match(name)), not wireless, not found.is_private, str(found)))
    return [address for *_, address in sorted(ranked)]


def opening_command(port: int) -> str:
    return command_line("--host", "0.0.0.0", "--port", str(port))


def tidy_site(typed: str) -> str:
    """An address that the teacher typed, with or without its scheme and page."""
    typed = typed.strip()
    try:
        parts = urlsplit(typed if "://" in typed else f"http://{typed}")
        is_sound = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0 and not parts.username
    except ValueError:
        is_sound = False
    if not is_sound or len(typed) > LONGEST_ADDRESS or re.search(r"[\s<>\"]", typed):
        raise InputError("That is not a web address. Type one like 192.168.1.20:8501.")
    return f"{parts.scheme}://{parts.netloc}{parts.path.rstrip('/').removesuffix('/join').removesuffix('/class')}"


def join_link(site: str, room: Room) -> str:
    return f"{site}/join?code={room.code}&{INVITATION_KEY}={room.invitation}"


@lru_cache(maxsize=32)
def qr_image(link: str) -> str:
    """An SVG as a data address. It is dark on white in every theme, since some cameras read nothing else."""
    return str(segno.make_qr(link, error="m").svg_data_uri(border=3, dark="#10151c", light="#fff", omitsize=True))


def _is_local(host: str) -> bool:
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return address.is_loopback or address.is_unspecified
