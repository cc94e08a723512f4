"""Who may use the page.

Any web site that the user has open can make the browser send requests here. The Host check stops one whose name has
been pointed at this machine (DNS rebinding), and the Origin check stops the rest. Beyond loopback there is a token too.
"""

import ipaddress
import re
import socket
from dataclasses import dataclass
from email.message import Message
from http import HTTPStatus
from urllib.parse import quote

from chordd.symbolic.errors import ChorddError

LOOPBACK = "127.0.0.1"


class RefusalError(ChorddError):
    """A request that is turned down with a status of its own."""

    def __init__(self, status: HTTPStatus, message: str) -> None:
        super().__init__(message)
        self.status = status


@dataclass(frozen=True)
class Access:
    host: str = LOOPBACK
    token: str | None = None

    def __post_init__(self) -> None:
        if not self.token and not _is_loopback(self.host):
            raise ChorddError(f"on {self.host!r} others can reach the page: set a token for it, or use {LOOPBACK}")

    @property
    def family(self) -> socket.AddressFamily:
        return socket.AF_INET6 if ":" in self.host else socket.AF_INET

    def url(self, port: int) -> str:
        """The page's address, without the token."""
        host = socket.gethostname() if self.host in ("", "0.0.0.0", "::") else self.host
        return f"http://{f'[{host}]' if ':' in host else host}:{port}/"

    def check_sender(self, headers: Message, local_address: str) -> None:
        """`local_address` is the address of this machine that the connection came in on."""
        host = headers.get("Host", "").lower()
        found = re.fullmatch(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::[0-9]{1,5})?", host)  # any port, for tunnels
        if not found or not self._is_ours(found[1] or found[2], local_address):
            raise RefusalError(HTTPStatus.FORBIDDEN, "that host name is not this machine's: use its address")
        # Browsers send no Origin with an image or a script, but they do say what site asked for it.
        embedded = headers.get("Sec-Fetch-Site") in ("cross-site", "same-site")
        embedded &= headers.get("Sec-Fetch-Mode") != "navigate"
        if embedded or headers.get("Origin", f"http://{host}").lower() != f"http://{host}":
            raise RefusalError(HTTPStatus.FORBIDDEN, "requests from other sites are refused")

    def admits(self, headers: Message, in_query: str) -> bool:
        if not self.token:
            return True
        if in_query:  # there a plus that was typed as it is arrives as a space
            return _is_same(in_query.replace(" ", "+"), self.token.replace(" ", "+"))
        return _is_same(headers.get("Authorization", "").removeprefix("Bearer "), self.token)

    def _is_ours(self, name: str, local_address: str) -> bool:
        if _is_loopback(name):
            return True
        if _is_loopback(self.host):
            return False
        machine = socket.gethostname().lower()
        short = machine.partition(".")[0]
        return name in (self.host.lower(), local_address.removeprefix("::ffff:"), machine, short, f"{short}.local")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _is_same(given: str, token: str) -> bool:
    from hmac import compare_digest  # it loads OpenSSL, which takes 4 MB

    return compare_digest(quote(given), quote(token))
