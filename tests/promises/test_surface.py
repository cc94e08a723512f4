"""Adding to what was released passes. Removing, renaming or changing fails, and the failure lists what has gone."""

import tomllib
from pathlib import Path

import pytest

from chordd.analysis import label_audio
from tests.promises import contents, surface
from tests.promises.outside import FIRST, RELEASED, RELEASES, output_of

# Where the two releases disagree, the facts that had to go. docs/upgrading.md tells users of each.
GIVEN_UP = {
    "0.1.0": ("midi is type 1", "midi track ", "midi --midi-type 0 track Tram"),
    "0.2.0": ("sysex_id = 65 gives", "midi --midi-type 1 track Tram", "midi --midi-type 1 --with-notes track Tram"),
}


def lost(part, lines):
    """As (release, fact)."""
    today, gone = set(lines), []
    for release in RELEASES:
        released = (RELEASED / release / f"{part}.txt").read_text(encoding="utf-8").splitlines()
        assert released
        gone += [(release, line) for line in released if line not in today and not line.startswith(GIVEN_UP[release])]
    return gone


@pytest.mark.parametrize("part", [surface.commands, surface.python, surface.printed, contents.values, contents.layouts])
def test_nothing_has_gone_from_the(part):
    assert lost(part.__name__, part()) == []


def test_no_port_message_route_or_setting_has_gone(jack):
    assert lost("running", surface.running(jack)) == []


def test_this_release_has_a_number_of_its_own():
    version = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8"))["project"][
        "version"
    ]
    assert output_of("--version") == f"chordd {version}\n"
    assert version not in RELEASES


def test_a_voicing_is_named_on_the_first_line():
    assert output_of("name", "Bb", "D", "F", "Ab", "--key", "Eb", "--notation", "roman").splitlines()[0] == "V7"


@pytest.mark.parametrize("engine", ["fujishima", "lee", "stark", "belhouchat"])
def test_the_audio_engines_keep_their_names(engine):
    assert label_audio(FIRST / "data/recordings/4.wav", engine=engine).chord_at(3.5).root == 7
