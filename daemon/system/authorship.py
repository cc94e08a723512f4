"""Which files chordd wrote. Most formats have no room for a mark, so a digest of each is kept in the data folder.

A file that was edited since is then the user's, as it should be. If the list is lost, every file is the user's.
"""

from contextlib import suppress
from pathlib import Path

from chordd.daemon.system import places

_DIGEST_BYTES = 16
_MOST_KEPT = 100_000  # files


def note_written(data: bytes) -> None:
    with suppress(OSError):
        places.create_private(_list_path())
        with _list_path().open("ab") as file:
            file.write(_digest(data))
            full = file.tell() > _MOST_KEPT * _DIGEST_BYTES
        if full:
            _list_path().write_bytes(_list_path().read_bytes()[-_MOST_KEPT // 2 * _DIGEST_BYTES :])


def was_written(data: bytes) -> bool:
    try:
        return _digest(data) in _list_path().read_bytes()
    except OSError:
        return False


def _digest(data: bytes) -> bytes:
    from hashlib import blake2b  # it loads OpenSSL, which takes 4 MB

    return blake2b(data, digest_size=_DIGEST_BYTES).digest()


def _list_path() -> Path:
    return places.data_folder() / "written"
