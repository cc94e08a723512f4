"""The `chordd` command as a real process."""

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress

from chordd.symbolic.errors import ChorddError
from tests.rig.waiting import PATIENCE_S, wait_for

COMMAND = [sys.executable, "-P", "-c", "import sys; from chordd.daemon.cli.main import main; sys.exit(main())"]


def chordd(*arguments, environment=None, timeout=3 * PATIENCE_S, **options):
    """Run a command to its end."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        env=os.environ | (environment or {}),
        capture_output=True,
        text=True,
        timeout=timeout,
        **options,
    )


class Daemon:
    """`chordd run --json` with further flags. It has no page unless they ask for one."""

    def __init__(self, *flags, environment=None, prefix=(), stdin=subprocess.DEVNULL):
        page = () if "--web" in flags else ("--no-web",)
        self.environment = environment or {}
        self.instance = flags[flags.index("--instance") + 1] if "--instance" in flags else "default"
        self.process = subprocess.Popen(
            [*prefix, *COMMAND, "run", "--json", *page, *map(str, flags)],
            env=os.environ | self.environment,
            stdin=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )
        self.changes = []
        self._log_lines = []
        self._readers = [
            _follow(self.process.stdout, lambda line: self.changes.append(json.loads(line))),
            _follow(self.process.stderr, self._log_lines.append),
        ]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()

    @property
    def log(self):
        return "".join(self._log_lines)

    @property
    def names(self):
        """The chords printed so far, without N.C."""
        return [change["name"] for change in self.changes if change["name"] != "N.C."]

    def wait_for_log(self, text, times=1):
        wait_for(lambda: self.log.count(text) >= times or not self._readers[1].is_alive(), lambda: self.log)
        assert self.log.count(text) >= times, self.log
        return self

    def wait_until_ready(self):
        return self.wait_for_log("chordd: ready")

    def wait_for_chord(self, name):
        """Wait until this is the latest chord."""
        wait_for(lambda: self.changes and self.changes[-1]["name"] == name, lambda: f"{name}: {self.names} {self.log}")

    def status(self):
        from chordd.daemon.system.control import ask

        return ask(self.instance, "status")

    def plugins(self):
        """How many are connected. None while it is too busy to say."""
        with suppress(ChorddError):
            return self.status()["plugins"]

    def stop(self, how=signal.SIGTERM):
        """End the daemon, and return its exit status."""
        self.process.send_signal(how)
        return self.wait()

    def wait(self):
        try:
            status = self.process.wait(PATIENCE_S)
        finally:
            self.process.kill()
        for reader in self._readers:
            reader.join(PATIENCE_S)
        return status


def _follow(stream, take):
    def read():
        with stream:
            for line in stream:
                take(line.decode())

    reader = threading.Thread(target=read, daemon=True)
    reader.start()
    return reader
