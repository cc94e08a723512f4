from dataclasses import replace
from pathlib import Path

from chordd.daemon.store import writer as writing
from chordd.daemon.store.database import opened
from chordd.daemon.store.sessions import Session, delete_session, list_sessions
from chordd.daemon.store.writer import Draft, Writer
from chordd.daemon.system import places
from tests.rig.music import C_MAJOR, G_MAJOR, stored_messages
from tests.rig.replay import held
from tests.rig.songs import command, midi_song
from tests.rig.waiting import PATIENCE_S, wait_for

SESSION = Session(0, "", "default", "midi", "keys", 1.7e9, "default", length_s=1)


def test_what_cannot_be_saved_waits_up_to_a_limit_and_the_rest_is_counted(monkeypatch):
    monkeypatch.setattr(writing, "_MOST_WAITING_BYTES", 2000)
    places.data_folder().write_text("a file in the folder's way")
    writer, draft = Writer("default", print), Draft(SESSION)
    first, second = held(C_MAJOR, 0, 1), held(G_MAJOR, 1, 2)
    writer.put(draft, SESSION, first)
    writer.put(draft, SESSION, second)
    wait_for(lambda: not writer.saving)
    places.data_folder().unlink()
    writer.close()
    assert writer.dropped == len(second)
    assert stored_messages() == [event.data for event in first]


def test_a_session_goes_on_whole_in_a_new_store_if_the_old_is_taken_away(caplog):
    writer, draft = Writer("default", print), Draft(SESSION)
    writer.put(draft, SESSION, held(C_MAJOR, 0, 1))
    wait_for(lambda: draft.id)
    places.data_folder().rename(places.data_folder().with_name("elsewhere"))
    writer.put(draft, SESSION, held(G_MAJOR, 1, 2))
    writer.close()
    assert stored_messages() == [event.data for event in (*held(C_MAJOR, 0, 1), *held(G_MAJOR, 1, 2))]
    assert caplog.text.count("was moved or replaced") == 1


def test_the_next_daemon_finishes_a_session_that_was_cut_off():
    cut_off = Writer("default", print)
    cut_off.put(Draft(SESSION), SESSION, held(C_MAJOR, 0, 1))
    cut_off.close()
    saved = []
    for instance in ("another", "default"):
        Writer(instance, lambda session_id, instance=instance: saved.append((instance, session_id))).close()
    assert saved == [("default", 1)]
    assert list_sessions()[0].finished


def play_sessions(count, keep):
    writer = Writer("default", print)
    writer.keep_sessions = keep
    for _ in range(count):
        draft = Draft(SESSION)
        writer.put(draft, replace(SESSION, finished=True), held(C_MAJOR, 0, 1))
        assert draft.saved.wait(PATIENCE_S)
    writer.close()
    return [session.id for session in list_sessions()]


def test_keep_sessions_spares_what_was_imported_or_mended(tmp_path):
    command("import", midi_song(tmp_path / "007.mid", "C G"))
    play_sessions(2, keep=None)
    assert command("fix", 2, "--bar", 1, "Am7") == 0
    assert play_sessions(2, keep=1) == [1, 2, 5]


def test_a_recording_that_will_not_go_stops_no_save_and_goes_later(monkeypatch):
    def held_open(path, **_):
        raise PermissionError(13, "The process cannot access the file because it is being used", str(path))

    play_sessions(2, keep=None)
    for session_id in (1, 2):
        places.create_private(places.recording_path(session_id))
    with monkeypatch.context() as windows:
        windows.setattr(Path, "unlink", held_open)
        delete_session(1)
        assert play_sessions(2, keep=1) == [4]
    assert play_sessions(1, keep=None) == [4, 5]
    assert list(places.recording_path(0).parent.iterdir()) == []


def test_a_failure_to_delete_old_sessions_stops_no_save(caplog):
    play_sessions(1, keep=None)
    with opened(write=True) as store:
        store.execute("CREATE TRIGGER stuck BEFORE DELETE ON sessions BEGIN SELECT raise(FAIL, 'stuck'); END")
    assert play_sessions(2, keep=1) == [1, 2, 3]
    assert "could not be deleted" in caplog.text
