"""The real server on loopback, over a store that holds the demo piece."""

import json
import shutil
import socket
from contextlib import ExitStack, closing
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest

from chordd.daemon.store.sessions import list_sessions
from chordd.daemon.system import places
from chordd.daemon.system.status import Status
from chordd.daemon.web.access import Access
from chordd.daemon.web.output import open_page
from chordd.symbolic.errors import ChorddError
from chordd.symbolic.reading import ChordChange
from chordd.symbolic.theory.names import Naming, parse_chord
from chordd.symbolic.writers.formats import FORMATS
from tests.rig.daemon import chordd
from tests.rig.songs import midi_song
from tests.rig.waiting import PATIENCE_S, wait_for

MENDING = [
    *((f"/api/sessions/1/{part}",) for part in ("sheet", "corrections", "notes?from=0&to=1", "sound?from=0&to=1")),
    ("/api/sessions/1/corrections", "POST", '{"key": "D"}'),
    ("/api/sessions/1/corrections", "DELETE"),
    ("/api/sessions/1/corrections/1", "DELETE"),
    ("/api/imports?name=song.mid", "POST", b"MThd"),
]


class Site:
    def __init__(self, access):
        self.splits = []
        self.page = open_page(access, 0, Naming(), lambda: self.splits.append(True))
        self.port = urlsplit(self.page.url).port
        self.close = self.page.close

    def open(self, path, method="GET", body=None, **headers):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=2 * PATIENCE_S)
        connection.request(method, path, body, {name.replace("_", "-"): value for name, value in headers.items()})
        return connection.getresponse()

    def status(self, *request, **headers):
        with self.open(*request, **headers) as response:
            return response.status

    def json(self, *request):
        with self.open(*request) as response:
            return json.load(response)


@pytest.fixture(scope="module")
def demo_data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    homes = dict.fromkeys(("XDG_DATA_HOME", "XDG_CONFIG_HOME", "XDG_RUNTIME_DIR"), str(folder))
    homes["WIN_PD_OVERRIDE_LOCAL_APPDATA"] = str(folder)
    chordd("demo", "--fast", "-o", folder / "demo.txt", environment=homes, check=True)
    return folder / "chordd"


@pytest.fixture
def site(demo_data):
    shutil.copytree(demo_data, places.data_folder())
    with closing(Site(Access())) as site:
        yield site


def names(chart):
    return [chord["name"] for line in chart["lines"] for bar in line for chord in bar["chords"]]


def next_event(stream, kind):
    while (line := stream.readline()) != f"event: {kind}\n".encode():
        assert line, "the stream ended"
    return json.loads(stream.readline().removeprefix(b"data: "))


def test_the_stream_opens_with_the_current_chord_and_follows_it(site):
    site.page.chord(ChordChange(1.0, parse_chord("Dm7")))
    with site.open("/api/events") as stream:
        assert next_event(stream, "chord")["name"] == "Dm7"
        site.page.chord(ChordChange(2.0, parse_chord("G7")))
        assert next_event(stream, "chord")["tones"] == [7, 11, 2, 5]
    assert site.json("/api/chord")["harte"] == "G:7"


def test_a_session_that_was_never_seen_running_shows_its_bars(site):
    site.page.status(Status("default", "midi", "chordd:in", True, ChordChange(0.0, None), latest_session_id=1))
    with site.open("/api/events?only=bars") as stream:
        bars = names(next_event(stream, "bars")) or names(next_event(stream, "bars"))
    assert bars[:4] == ["Ebmaj7", "Cm7", "Fm7", "Bb7"]


def test_a_chart_comes_in_any_key_and_notation_and_every_format(site):
    (session,) = site.json("/api/sessions")
    path = f"/api/sessions/{session['id']}"
    assert names(site.json(f"{path}/chart"))[:4] == ["Ebmaj7", "Cm7", "Fm7", "Bb7"]
    assert names(site.json(f"{path}/chart?transpose=+2"))[:4] == ["Fmaj7", "Dm7", "Gm7", "C7"]
    assert names(site.json(f"{path}/chart?notation=roman&detail=triads"))[:4] == ["I", "vi", "ii", "V"]
    assert [each["name"] for each in site.json("/api/formats")] == list(FORMATS)
    for name, chosen in FORMATS.items():
        with site.open(f"{path}/export/{name}?transpose=-3") as response:
            file = f"Late-Tram{'-audacity' * (name == 'audacity')}{chosen.extension}"
            assert response.headers["Content-Disposition"] == f"attachment; filename*=UTF-8''{file}"
            data = response.read()
        assert name != "lab" or b"C:maj7" in data
        assert len(data) > 100


def test_sessions_are_named_split_and_deleted_but_never_by_a_get(site):
    before = list_sessions()
    assert site.status("/api/split") == site.status("/api/sessions/1") == 405
    assert (list_sessions(), site.splits) == (before, [])
    assert site.json("/api/sessions/last", "PATCH", json.dumps({"name": 'Träume "2"\r\nX: y'}))["id"] == 1
    with site.open("/api/sessions/1/export/text") as response:
        assert response.headers["Content-Disposition"].endswith("''Tr%C3%A4ume-2-X-y.txt")
    assert site.status("/api/split", "POST") == site.status("/api/sessions/1", "DELETE") == 200
    assert (list_sessions(), site.splits) == ([], [True])


def test_a_wrong_request_is_told_what_is_wrong(site):
    for request, status, advice in [
        (("/nowhere",), 404, "nothing"),
        (("/static/../server.py",), 404, "no such file"),
        (("/static/song/shapes.d.ts",), 404, "no such file"),
        (("/api/sessions/99/chart",), 404, "no session"),
        (("/api/sessions/1/export/docx",), 404, "nothing"),
        (("/api/sessions/1/chart?transpose=up",), 400, "whole number"),
        (("/api/sessions/1/chart?notation=tab",), 400, "roman"),
        (("/api/sessions/1/sheet?capo=13",), 400, "0 to 12"),
        (("/api/sessions/1/export/pdf?diagrams=banjo",), 400, "ukulele"),
        (("/api/sessions/1/notes?from=0&to=999",), 400, "60 seconds"),
        (("/api/sessions/1/sound?from=0&to=1",), 404, "--record"),
        (("/api/sessions/1/corrections", "POST", '{"bars": "1", "chord": "C"}'), 400, "such as"),
        (("/api/sessions/1/corrections", "POST", '{"bars": [1], "move": NaN}'), 400, "such as"),
        (("/api/sessions/1/corrections", "POST", '{"bars": [1]}'), 422, "changes nothing"),
        (("/api/sessions/1/corrections", "POST", '{"meter": "4/5"}'), 422, "not a metre"),
        (("/api/imports", "POST", b"MThd"), 400, "name"),
        (("/api/events?only=notes",), 400, "chord,status,bars"),
        (("/api/sessions/1", "PATCH", "[1]"), 400, "name"),
        (("/api/sessions/1", "PATCH", b"\xff"), 400, "name"),
        (("/api/sessions/1", "PATCH", json.dumps({"name": "x" * 201})), 422, "too long"),
    ]:
        with site.open(*request) as response:
            assert (response.status, advice in json.load(response)["error"]) == (status, True), request
    assert site.status("/api/sessions/1", "PATCH", Content_Length="99999") == 413


def test_other_hosts_and_origins_are_refused(site):
    for headers in [
        {"Host": "other.example"},
        {"Host": f"localhost.other.example:{site.port}"},
        {"Host": ""},
        {"Origin": "http://other.example"},
        {"Origin": "null"},
        {"Origin": f"http://127.0.0.1:{site.port + 1}"},
        {"Sec_Fetch_Site": "cross-site", "Sec_Fetch_Mode": "no-cors"},
    ]:
        for request in (("/",), ("/api/events",), ("/api/sessions",), ("/api/split", "POST"), *MENDING):
            assert site.status(*request, **headers) == 403, (request, headers)
    assert site.splits == []
    for host in (f"localhost:{site.port}", f"[::1]:{site.port}", "127.0.0.1:8000"):
        assert site.status("/", Host=host, Origin=f"http://{host}") == 200
    assert site.status("/", Sec_Fetch_Site="cross-site", Sec_Fetch_Mode="navigate") == 200, "a link to the page"


def test_beyond_loopback_there_must_be_a_token():
    with pytest.raises(ChorddError, match="token"):
        Access("0.0.0.0")
    access = Access("0.0.0.0", "secret")
    for host in ("192.0.2.7:8765", f"{socket.gethostname()}:8765"):
        access.check_sender({"Host": host}, "192.0.2.7")
    with pytest.raises(ChorddError, match="host name"):
        access.check_sender({"Host": "other.example:8765"}, "192.0.2.7")


def test_with_a_token_nothing_of_the_users_shows_without_it():
    with closing(Site(Access(token="sé cret"))) as site:
        for path in ("/", "/overlay", "/api/chord", "/api/events", "/api/sessions"):
            assert site.status(path) == site.status(f"{path}?token=s%C3%A9") == 401
            assert site.status(f"{path}?token=s%C3%A9+cret") == 200
        for request in (("/api/split", "POST"), *MENDING):
            assert site.status(*request, Authorization="Bearer wrong") == 401
        assert site.status("/api/split", "POST", Authorization="Bearer sé cret") == 200


def test_stuck_clients_hold_up_neither_the_chords_nor_another_client(site):
    with ExitStack() as stack:
        for request in (b"", b"GET / HT", b"GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n") * 2:
            client = stack.enter_context(socket.socket())
            client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1024)
            client.connect(("127.0.0.1", site.port))
            client.sendall(request)

        def overflow():
            for _ in range(500):
                site.page.chord(ChordChange(1.0, None))
            return site.page.drops

        wait_for(overflow)
        with site.open("/api/events?only=chord") as stream:
            site.page.chord(ChordChange(2.0, parse_chord("F#m")))
            assert "F#m" in (next_event(stream, "chord")["name"] for _ in range(2))


def test_a_busy_port_is_a_warning_and_the_chords_still_flow(site, start_daemon, start_player):
    daemon = start_daemon("--web", site.port)
    assert f"warning: no page: port {site.port} is in use" in daemon.log
    start_player().press(60, 64, 67)
    daemon.wait_for_chord("C")


def post(site, edit, query=""):
    return site.json(f"/api/sessions/1/corrections{query}", "POST", json.dumps(edit))


def test_a_correction_is_in_the_sheet_the_chart_and_the_exports_until_it_is_undone(site):
    sheet = post(site, {"bars": [2], "chord": "d7"}, "?transpose=2")
    assert sheet["steps"] == [{"step": sheet["step"], "text": "D7 in bar 2"}]
    (chord,) = sheet["bars"][1]["chords"]
    assert (chord["name"], chord["mended"], chord["others"][0]["name"]) == ("D7", True, "Dm7")
    assert {pitch % 12 for pitch in sheet["voicings"][str(chord["voicing"])]} == {0, 4, 7, 10}, "to sound with the take"
    assert names(site.json("/api/sessions/1/chart"))[:3] == ["Ebmaj7", "C7", "Fm7"]
    with site.open("/api/sessions/1/export/text?capo=3&repeats=false") as response:
        assert response.read().decode().split("|")[2].split()[0] == "A7"
    undo = (f"/api/sessions/1/corrections/{sheet['step']}", "DELETE")
    assert (site.status(*undo), site.status(*undo)) == (200, 422)
    assert names(site.json("/api/sessions/1/chart"))[1] == "Cm7"


def test_a_page_that_still_shows_the_old_bar_lines_mends_no_wrong_bar(site):
    start_s, *_, end_s = site.json("/api/sessions/1/sheet")["bars"][1]["times"]
    stale = urlencode({"from": start_s, "to": end_s})
    assert "step" in post(site, {"bars": [2], "chord": "F"}, f"?{stale}")
    post(site, {"shift_beats": 2})
    assert "bar lines have moved" in post(site, {"bars": [2], "chord": "C"}, f"?{stale}")["error"]
    assert len(site.json("/api/sessions/1/corrections")["steps"]) == 2


def test_an_upload_is_a_session_and_its_name_is_never_a_path(site, tmp_path):
    song = midi_song(tmp_path / "song.mid", "C G").read_bytes()
    with site.open(f"/api/imports?{urlencode({'name': '../../<b>Träume.mid'})}", "POST", song) as response:
        assert (response.status, json.load(response)["name"]) == (201, "<b>Träume")
    assert [path.name[:7] for path in places.recording_path(0).parent.iterdir()] == ["import-"]
    assert [note[2] for note in site.json("/api/sessions/2/notes?from=0.1&to=0.2")] == [48, 60, 64, 67]
    assert site.status("/api/imports?name=a.wav", "POST", Content_Length=str(5 * 2**30)) == 413


def test_an_upload_that_breaks_off_leaves_nothing(site):
    folder = places.recording_path(0).parent
    with socket.create_connection(("127.0.0.1", site.port)) as client:
        client.sendall(b"POST /api/imports?name=a.mid HTTP/1.1\r\nHost: localhost\r\nContent-Length: 999\r\n\r\nMThd")
        wait_for(lambda: list(folder.glob(".*")))
        client.shutdown(socket.SHUT_WR)
        assert b"only a part" in client.makefile("rb").read()
    assert (len(list_sessions()), list(folder.iterdir())) == (1, [])
