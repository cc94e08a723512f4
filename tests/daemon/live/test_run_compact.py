import signal
import subprocess

from chordd.daemon.store.sessions import find_session
from chordd.daemon.system import places
from tests.daemon.inputs.test_audio import C, G
from tests.daemon.store.test_compact import decoded
from tests.rig.daemon import Daemon
from tests.rig.music import plucked
from tests.rig.waiting import wait_for


def test_a_kill_loses_under_a_second_of_what_was_heard():
    flags = "--audio", "-", "--midi-api", "jack", "--compact", "--pcm-rate", 16000, "--pcm-channels", 1
    daemon = Daemon(*flags, environment={"JACK_NO_START_SERVER": "1"}, stdin=subprocess.PIPE)
    with daemon, daemon.process.stdin as pipe:
        pipe.write((plucked([C, G], 2, 16000) * 32767).astype("<i2").tobytes())
        pipe.flush()
        file = places.compact_recording_path(1)
        wait_for(lambda: file.exists() and file.stat().st_size > 10_000 and len(decoded(file)) > 3.2 * 48000)
        daemon.stop(signal.SIGKILL)
    assert len(decoded(find_session(1).file)) > 3.2 * 48000
