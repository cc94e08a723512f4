"""The daemon as another program meets it, and a copy of a released store in the user's folders."""

import json
import re
import shutil
import socket
from contextlib import closing, contextmanager
from http.client import HTTPConnection
from pathlib import Path

from platformdirs import user_config_path, user_data_path

from tests.rig.daemon import chordd
from tests.rig.waiting import PATIENCE_S

RELEASED = Path(__file__).parent / "released"
RELEASES = sorted(folder.name for folder in RELEASED.iterdir())
FIRST = RELEASED / "0.1.0"


def data_folder():
    return user_data_path("chordd", appauthor=False)


def settings_path():
    return user_config_path("chordd", appauthor=False) / "config.toml"


def copy_store(release=FIRST.name):
    shutil.copytree(RELEASED / release / "data", data_folder(), dirs_exist_ok=True)


def write_settings(text):
    settings_path().parent.mkdir(exist_ok=True)
    settings_path().write_text(text, encoding="utf-8")


def output_of(*arguments, **options):
    result = chordd(*arguments, encoding="utf-8", **options)
    assert result.returncode == 0, f"chordd {arguments}: {result.stderr}"
    return result.stdout


def json_of(*arguments):
    return json.loads(output_of(*arguments))


@contextmanager
def osc_listener():
    """A UDP socket, and its address as `--osc` takes it."""
    with socket.socket(type=socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.settimeout(PATIENCE_S)
        yield listener, f"127.0.0.1:{listener.getsockname()[1]}"


@contextmanager
def response(daemon, method, path, body=None, headers=None):
    port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", daemon.log)[1])
    with closing(HTTPConnection("127.0.0.1", port, timeout=3 * PATIENCE_S)) as connection:
        connection.request(method, path, body and json.dumps(body), headers or {})
        with connection.getresponse() as answer:
            yield answer
