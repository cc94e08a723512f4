import json

from chordd.daemon.store.sessions import list_sessions
from chordd.daemon.web.sheet import sheet
from chordd.symbolic.chart.options import ChartOptions
from tests.rig.songs import command, sound_song


def test_a_deleted_copy_is_named_as_the_reason_for_no_sound(tmp_path):
    command("import", sound_song(tmp_path / "Tram.flac"))
    (session,) = list_sessions()
    assert json.loads(sheet(session, ChartOptions()))["why_no_take"] is None
    session.file.unlink()
    reason = json.loads(sheet(session, ChartOptions()))["why_no_take"]
    assert "the copy of Tram.flac is gone" in reason
    assert "--record" not in reason
