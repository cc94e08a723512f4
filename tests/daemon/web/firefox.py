"""Headless Firefox for Selenium. Debian has no geckodriver, but Firefox's own Marionette is WebDriver already.

A message is its length, a colon and JSON: `[0, number, command, parameters]`, then `[1, number, error, result]`.
"""

import json
import socket
import subprocess
from contextlib import closing, contextmanager
from itertools import takewhile

from selenium import webdriver
from selenium.webdriver.remote.file_detector import UselessFileDetector

from tests.rig.waiting import PATIENCE_S, wait_for

_RENAMED = {
    "get": "Navigate",
    "goBack": "Back",
    "findChildElement": "FindElement",
    "findChildElements": "FindElements",
    "getCurrentUrl": "GetCurrentURL",
    "clickElement": "ElementClick",
    "sendKeysToElement": "ElementSendKeys",
    "actions": "PerformActions",
    "getElementAriaLabel": "GetComputedLabel",
    "screenshot": "TakeScreenshot",
}
_PREFERENCES = {
    "marionette.port": 0,
    "browser.download.folderList": 2,
    "browser.download.alwaysOpenPanel": False,
    "pdfjs.disabled": True,
    "network.dns.disabled": True,  # it stays off the network
    "dom.ipc.processPrelaunch.enabled": False,
}


class _Marionette:
    def __init__(self, port):
        self._socket = socket.create_connection(("127.0.0.1", port), 3 * PATIENCE_S)
        self._answers = self._socket.makefile("rb")
        self._sent = 0
        self._read()  # its greeting

    def execute(self, command, parameters):
        if command == "newSession":
            parameters = {}
        elif command.startswith("findChild"):
            parameters |= {"element": parameters["id"]}
        command = _RENAMED.get(command, command.removeprefix("w3c"))
        self._sent += 1
        message = json.dumps([0, self._sent, f"WebDriver:{command[0].upper()}{command[1:]}", parameters]).encode()
        self._socket.sendall(b"%d:%s" % (len(message), message))
        *_, error, result = self._read()
        if error:
            return {"status": 500, "value": json.dumps({"value": error})}
        return result if isinstance(result, dict) and "value" in result else {"value": result}

    def close(self):
        self._answers.close()
        self._socket.close()

    def _read(self):
        length = b"".join(takewhile(bytes.isdigit, iter(lambda: self._answers.read(1), b"")))
        return json.loads(self._answers.read(int(length)))


@contextmanager
def open_firefox(program, folder):
    profile, downloads = folder / "profile", folder / "downloads"
    profile.mkdir()
    downloads.mkdir()
    preferences = _PREFERENCES | {"browser.download.dir": str(downloads)}
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in preferences.items())
    (profile / "user.js").write_text("".join(lines))
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            told = profile / "MarionetteActivePort"
            port = wait_for(lambda: told.exists() and told.read_text(), "Firefox to start", 3 * PATIENCE_S)
            with closing(_Marionette(int(port))) as marionette:
                options = webdriver.FirefoxOptions()
                browser = webdriver.Remote(marionette, file_detector=UselessFileDetector(), options=options)
                browser.set_window_size(1280, 900)
                browser.downloads = downloads
                yield browser
        finally:
            process.terminate()
