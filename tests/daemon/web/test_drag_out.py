import io
from urllib.request import ProxyHandler, build_opener

import mido

from tests.daemon.web.browser import find
from tests.rig.waiting import PATIENCE_S

DRAG = """
const dataTransfer = new DataTransfer();
arguments[0].dispatchEvent(new DragEvent("dragstart", { dataTransfer, bubbles: true }));
return dataTransfer.getData("DownloadURL");
"""


def test_dragging_the_midi_link_offers_the_file_under_the_songs_name(browser, page, tmp_path):
    page.open_song(browser, tmp_path / "Tram, late.mid", "C Am F G")
    link = find(browser, "#downloads [data-format=midi][href]")
    media_type, name, address = browser.execute_script(DRAG, link).split(":", 2)
    assert (media_type, name) == ("audio/midi", "Tram-late.mid")
    with build_opener(ProxyHandler({})).open(address, timeout=PATIENCE_S) as answer:
        file = mido.MidiFile(file=io.BytesIO(answer.read()))
    assert [each.text for each in file if each.type == "marker"][:4] == ["C", "Am", "F", "G"]
