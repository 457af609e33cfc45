"""The address in the QR code. The interfaces are invented, and nothing is contacted."""

import socket
from types import SimpleNamespace

import psutil
import pytest

from robauction.classroom import address
from robauction.errors import InputError

LAPTOP = {"lo": "127.0.0.1", "docker0": "172.17.0.1", "eth0": "169.254.3.3", "tun0": "10.8.0.2", "wlan0": "192.0.2.20"}


def have_interfaces(monkeypatch, interfaces, down=()):
    found = {name: [SimpleNamespace(family=socket.AF_INET, address=ip)] for name, ip in interfaces.items()}
    monkeypatch.setattr(psutil, "net_if_addrs", lambda: found)
    monkeypatch.setattr(
        psutil, "net_if_stats", lambda: {name: SimpleNamespace(isup=name not in down) for name in found}
    )


@pytest.mark.parametrize(
    ("page", "listening", "expected"),
    [
        ("http://127.0.0.1:8501/class", "127.0.0.1", ("http://127.0.0.1:8501", "closed")),
        ("http://[::1]:8501/class", "::1", ("http://[::1]:8501", "closed")),
        ("http://localhost:8502/class", "0.0.0.0", ("http://192.0.2.20:8502", "")),
        ("http://0.0.0.0:8501/base/class/", "", ("http://192.0.2.20:8501/base", "")),
        ("http://192.0.2.7:8501/class", "192.0.2.7", ("http://192.0.2.7:8501", "")),
        ("https://school.example/auction/class", "127.0.0.1", ("https://school.example/auction", "")),
    ],
)
def test_the_address_is_one_that_phones_can_reach(monkeypatch, page, listening, expected):
    have_interfaces(monkeypatch, LAPTOP)
    assert address.reach(page, listening) == expected


def test_a_computer_on_no_network_says_so(monkeypatch):
    have_interfaces(monkeypatch, LAPTOP, down=("wlan0", "docker0", "tun0"))
    assert address.reach("http://localhost:8501/class", "0.0.0.0").problem == "offline"


@pytest.mark.parametrize("typed", [" 192.0.2.5:8501 ", "http://192.0.2.5:8501/", "192.0.2.5:8501/join?code=ABCD"])
def test_a_typed_address_is_tidied(typed):
    assert address.tidy_site(typed) == "http://192.0.2.5:8501"


@pytest.mark.parametrize("typed", ["javascript:alert(1)", "ftp://x", "a b", "x:99999", "http://[", "x" * 300, "u@x"])
def test_what_is_no_address_is_refused(typed):
    with pytest.raises(InputError, match="not a web address"):
        address.tidy_site(typed)
