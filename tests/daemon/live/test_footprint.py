"""What the daemon leaves unloaded, to stay small beside a DAW."""

import re
import subprocess
from urllib.request import ProxyHandler, build_opener

from tests.daemon.web.browser import page_url
from tests.rig.waiting import PATIENCE_S


def test_listening_and_serving_the_page_load_no_large_library_but_numpy(start_daemon):
    flags = ("--web", "0", "--audio", "-")
    daemon = start_daemon(*flags, stdin=subprocess.PIPE, environment={"PYTHONPROFILEIMPORTTIME": "1"})
    with build_opener(ProxyHandler({})).open(page_url(daemon), timeout=PATIENCE_S) as page:
        assert b"chordd" in page.read()
    daemon.stop()
    loaded = set(re.findall(r"^import time:.*\| +(\w+)$", daemon.log, re.MULTILINE))
    assert loaded & {"numpy", "av", "fpdf", "music21", "scipy"} == {"numpy"}
