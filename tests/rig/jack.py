"""A real JACK server on the dummy driver, under a name of its own."""

import os
import subprocess
import uuid
from pathlib import Path

from tests.rig.waiting import PATIENCE_S, wait_for


class JackServer:
    def __init__(self, period=512):
        self.name = f"chordd-{uuid.uuid4().hex[:8]}"
        self.period = period
        self.process = None
        self.environment = {
            "JACK_DEFAULT_SERVER": self.name,
            "JACK_NO_AUDIO_RESERVATION": "1",
            "JACK_NO_START_SERVER": "1",
        }

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        if self.process.returncode:  # JACK lists eight servers at most, and only a namesake clears one that crashed
            self.start()
            self.stop()
        for leftover in Path("/dev/shm").glob(f"jack*{self.name}*"):  # of clients that were killed
            leftover.unlink(missing_ok=True)

    def start(self):
        # In synchronous mode the server waits for a late client, up to ten time-outs, so load loses no message.
        self.process = self.spawn(
            "jackd", "-n", self.name, "-r", "-S", "-t", 100, "-d", "dummy", "-r", 48000, "-p", self.period
        )
        wait_for(lambda: self.process.poll() is not None or self.ports(), "jackd to start")
        assert self.process.poll() is None, "jackd did not start"

    def stop(self):
        self.process.terminate()
        try:
            self.process.wait(PATIENCE_S)
        except subprocess.TimeoutExpired:
            self.process.kill()
            self.process.wait()

    def spawn(self, *command, **options):
        """Start a program as a client of this server."""
        quiet = {"stdin": subprocess.DEVNULL, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        return subprocess.Popen(list(map(str, command)), env=os.environ | self.environment, **quiet | options)

    def run(self, *command, text=""):
        """Run one of JACK's tools to its end, and return what it printed."""
        process = self.spawn(*command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
        return process.communicate(text, timeout=PATIENCE_S)[0]

    def ports(self):
        return self.run("jack_lsp").splitlines()
