"""The plug-in as `chordd plugin install` builds it, with warnings as errors, and a daemon that has no MIDI system."""

import sys
from contextlib import ExitStack

import pytest

from tests.rig.daemon import Daemon, chordd
from tests.rig.hosts import ClapHost, build_clap_host


@pytest.fixture(scope="session")
def installed(tmp_path_factory, require_program):
    """The home of a user who has installed it."""
    if sys.platform != "linux":
        pytest.skip("the hosts of the tests run on Linux")
    require_program("c++")
    home = tmp_path_factory.mktemp("installed")
    environment = {"HOME": str(home), "XDG_DATA_HOME": str(home / "data"), "CXXFLAGS": "-Werror"}
    result = chordd("plugin", "install", environment=environment, cwd=home, timeout=900)
    assert result.returncode == 0, result.stderr
    return home


@pytest.fixture(scope="session")
def clap_host(installed, tmp_path_factory):
    """A function that starts one, with the plug-in loaded."""
    program = build_clap_host(tmp_path_factory.mktemp("host"))
    return lambda: ClapHost(program, installed / ".clap" / "chordd.clap")


@pytest.fixture
def start_daemon():
    no_jack = {"JACK_DEFAULT_SERVER": "chordd-none", "JACK_NO_START_SERVER": "1"}
    with ExitStack() as stack:
        yield lambda *flags: stack.enter_context(Daemon(*flags, environment=no_jack)).wait_until_ready()
