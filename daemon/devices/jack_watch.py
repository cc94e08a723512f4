"""What neither RtMidi nor PortAudio tells of JACK: that the server has gone, and that a cable has."""

import ctypes
import os
import sys
import threading
from collections.abc import Callable
from functools import cache
from itertools import takewhile
from pathlib import Path

from chordd.symbolic.midi.events import MidiEvent

_NO_START_SERVER = 1
_MOST_OPENINGS = 10


@cache
def system_jack() -> ctypes.CDLL | None:
    """The system's JACK library, which PortAudio uses.

    RtMidi's wheels bring one of their own, which may not speak the server's protocol, and is never PipeWire's. Loaded
    globally and first, this one takes its place.
    """
    try:
        return ctypes.CDLL("libjack.so.0", ctypes.RTLD_GLOBAL) if sys.platform == "linux" else None
    except OSError:
        return None


class JackWatch:
    """A client without ports that ends this process when the server goes. Raises `OSError` if there is none."""

    def __init__(self, jack: ctypes.CDLL) -> None:
        self._jack = jack
        self._follower: threading.Thread | None = None
        self._closing = threading.Event()
        jack.jack_client_open.restype = jack.jack_port_by_name.restype = ctypes.c_void_p
        jack.jack_get_ports.restype = ctypes.POINTER(ctypes.c_char_p)
        self._client = _open_client(jack)
        for _ in range(_MOST_OPENINGS - 1):
            if not _holds_dead_semaphore():
                break
            jack.jack_client_close(self._client)
            self._client = _open_client(jack)

    def ports(self) -> set[str]:
        names = self._jack.jack_get_ports(self._client, None, None, ctypes.c_ulong(0))
        if not names:
            return set()
        found = {os.fsdecode(name) for name in takewhile(bool, names)}
        self._jack.jack_free(names)
        return found

    def is_connected(self, port_name: str) -> bool:
        port = ctypes.c_void_p(self._jack.jack_port_by_name(self._client, os.fsencode(port_name)))
        return bool(port) and bool(self._jack.jack_port_connected(port))

    def add_alias(self, port_name: str, alias: str) -> None:
        """A second name, by which `jack_connect` and its like find the port."""
        if port := ctypes.c_void_p(self._jack.jack_port_by_name(self._client, os.fsencode(port_name))):
            self._jack.jack_port_set_alias(port, os.fsencode(alias))

    def follow_transport(self, report: Callable[[MidiEvent], None]) -> None:
        """From a thread of its own, until `close`."""
        from chordd.daemon.devices.jack_transport import follow_transport  # a megabyte that the audio child can spare

        self._follower = threading.Thread(
            target=follow_transport, args=(self._jack, self._client, report, self._closing), daemon=True
        )
        self._follower.start()

    def close(self) -> None:
        self._closing.set()
        if self._follower:
            self._follower.join()
        self._jack.jack_client_close(self._client)


def _open_client(jack: ctypes.CDLL) -> ctypes.c_void_p:
    name = f"watch-{os.getpid()}".encode()  # two clients of one name that open at once collide, even across servers
    client = ctypes.c_void_p(jack.jack_client_open(name, _NO_START_SERVER, None))
    if not client:
        raise OSError("no JACK server")
    # C's own _exit, because by then RtMidi may be spinning on a full buffer while it holds Python's lock.
    jack.jack_on_shutdown(client, ctypes.CDLL(None)._exit, None)
    jack.jack_activate(client)  # PipeWire tells only an active client
    return client


def _holds_dead_semaphore() -> bool:
    """JACK 2 overlooks a client that leaves while a process opens its first, and keeps the leaver's semaphore.

    Our next client would inherit that and never be woken: it would hear nothing, and hold up the server's every cycle.
    The library forgets it when the process has closed its last client. Only Linux shows it.
    """
    try:
        mapped = Path("/proc/self/maps").read_bytes().splitlines()
    except OSError:
        return False
    return any(b"/jack_sem." in line and line.endswith(b"(deleted)") for line in mapped)
