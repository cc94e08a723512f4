import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from chordd.daemon.store import database
from chordd.daemon.store.sessions import list_sessions
from chordd.daemon.system import control, places
from chordd.symbolic.errors import ChorddError
from tests.rig.music import C_MAJOR, G_MAJOR, final_names
from tests.rig.replay import held, replay
from tests.rig.songs import command, exported

FORMAT_1 = """
PRAGMA application_id = 1128813124; PRAGMA user_version = 1;
CREATE TABLE sessions (id INTEGER PRIMARY KEY AUTOINCREMENT, name, instance, source, device, started_at, engine,
    given_key, channels, tempo_bpm, meter, click_s, length_s, finished, heard_key, first_chords);
CREATE TABLE events (session, time_s, number, data, PRIMARY KEY (session, time_s, number)) WITHOUT ROWID;
CREATE TABLE sound (session, first_frame, first_accent, time_s, packed);
INSERT INTO sessions VALUES (1, '', 'default', 'midi', 'chordd:in', 1.7e9, 'default',
    NULL, NULL, NULL, NULL, NULL, 2, 1, 'A minor', 'A:min');
INSERT INTO events VALUES (1, 0, 0, x'902d50'), (1, 0, 1, x'903c50'), (1, 0, 2, x'904050');
"""


def execute(script):
    places.create_private(places.store_path())
    with closing(sqlite3.connect(places.store_path())) as store:
        return store.executescript(script).execute("PRAGMA user_version").fetchone()[0]


def test_reading_makes_no_store():
    assert list_sessions() == []
    assert not places.data_folder().exists()


def test_the_first_format_opens_for_ever():
    execute(FORMAT_1)
    assert final_names() == ["Am"]


def test_an_older_store_is_migrated_wholly_or_not_at_all(monkeypatch):
    execute(FORMAT_1)
    released, step = database.MIGRATIONS, "ALTER TABLE sessions ADD COLUMN mood TEXT"
    monkeypatch.setattr(database, "MIGRATIONS", (*released, (step, "this fails")))
    with pytest.raises(sqlite3.Error):
        database.connect(places.store_path())
    assert execute("") == 1

    monkeypatch.setattr(database, "MIGRATIONS", (*released, (step,)))
    assert final_names() == ["Am"]
    assert execute("SELECT mood FROM sessions") == len(released) + 1


def test_a_newer_store_is_refused_and_left_alone():
    execute(f"{FORMAT_1} PRAGMA user_version = 99;")
    before = places.store_path().read_bytes()
    for use in (list_sessions, lambda: replay(held(C_MAJOR, 0, 1))):
        with pytest.raises(ChorddError, match=r"newer version of chordd .*: upgrade"):
            use()
    assert places.store_path().read_bytes() == before


@pytest.mark.parametrize(
    "harm",
    [
        lambda data: b"not a database at all" * 50,
        lambda data: data[: len(data) // 2],
        lambda data: data[:8192] + b"\xa5" * (len(data) - 8192),
        lambda data: data[:68] + b"ELSE" + data[72:],
    ],
    ids=["overwritten", "cut short", "bad pages", "another program's"],
)
def test_a_damaged_store_is_set_aside_and_playing_goes_on(harm, caplog):
    replay(held(C_MAJOR, 0, 1))
    damaged = harm(places.store_path().read_bytes())
    for _ in range(2):
        places.store_path().write_bytes(damaged)
        with pytest.raises(ChorddError, match="is damaged"):
            list_sessions()
        replay(held(G_MAJOR, 0, 1))
        assert final_names() == ["G"]
    kept = [path for path in places.data_folder().glob("*.damaged-*") if not path.name.endswith(("-wal", "-shm"))]
    assert [path.read_bytes() for path in kept] == [damaged, damaged]
    assert str(kept[0]) in caplog.text


def test_recordings_that_cannot_be_moved_keep_no_new_store_from_beginning(monkeypatch):
    def rename(path, target, really=Path.rename):
        if path.name == "recordings":
            raise PermissionError(13, "Access is denied")
        return really(path, target)

    places.create_private(places.recording_path(7))
    places.store_path().write_bytes(b"not a database at all" * 50)
    monkeypatch.setattr(Path, "rename", rename)
    replay(held(G_MAJOR, 0, 1))
    assert final_names() == ["G"]


def released_store():
    shutil.copytree(
        Path(__file__).parents[2] / "promises/released/0.1.0/data", places.data_folder(), dirs_exist_ok=True
    )
    return contents()


def contents():
    with closing(sqlite3.connect(places.store_path())) as store:
        return [store.execute(f"SELECT * FROM {table}").fetchall() for table in ("sessions", "events", "sound")]


def test_the_releases_store_becomes_format_3_with_every_row_as_it_was(tmp_path):
    rows = released_store()
    chart = exported(tmp_path, 1)
    assert command("fix", 1, "--bar", chart["bars"][1]["number"], "Gbmaj9") == 0
    assert any(chord["harte"].endswith(":maj9") for chord in exported(tmp_path, 1)["chords"])
    assert (execute(""), contents()) == (3, rows)


def test_a_migration_that_fails_at_its_last_step_leaves_the_releases_store_as_it_was():
    rows = released_store()
    execute("CREATE TABLE litter (in_the_way)")
    with pytest.raises(sqlite3.Error):
        database.connect(places.store_path())
    assert (execute("CREATE TABLE corrections (not_yet_made)"), contents()) == (1, rows)


def test_the_format_stays_under_a_daemon_of_the_last_release_which_could_then_save_no_more(capsys):
    execute(FORMAT_1)
    with control.claim("default"):
        assert final_names() == ["Am"]
        assert command("fix", "--bar", 1, "C") == 1
    assert "restart it" in capsys.readouterr().err
    assert execute("") == 1


def test_an_older_store_on_a_disk_that_takes_no_write_can_still_be_read(monkeypatch):
    def read_only(*_, **__):
        raise sqlite3.OperationalError("attempt to write a readonly database")

    execute(FORMAT_1)
    monkeypatch.setattr(database, "connect", read_only)
    assert command("export", "-o", "-") == 0
    assert execute("") == 1
