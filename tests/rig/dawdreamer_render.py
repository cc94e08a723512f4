"""The program behind `hosts.render`. JUCE starts threads and takes signals, so it gets a process of its own."""

import pickle
import sys
from pathlib import Path

import numpy as np


def main():
    import dawdreamer

    tracks, seconds, tempos = pickle.load(sys.stdin.buffer)
    engine = dawdreamer.RenderEngine(48000, 512)
    engine.set_bpm(np.array(tempos, np.float32), ppqn=1)
    graph, plugins = [], []
    for index, (path, notes, sound) in enumerate(tracks):
        plugin = engine.make_plugin_processor(f"plugin {index}", path)
        plugin.record = True
        for pitch, start, length in notes:
            plugin.add_midi_note(pitch, 90, start, length, beats=True)
        if sound is not None:
            graph.append((engine.make_playback_processor(f"sound {index}", sound), []))
        graph.append((plugin, [] if sound is None else [f"sound {index}"]))
        plugins.append(plugin)
    graph.append((engine.make_add_processor("master", [1.0] * len(plugins)), [each.get_name() for each in plugins]))
    engine.load_graph(graph)
    engine.render(seconds)
    assert not any(each.get_latency_samples() for each in plugins)
    Path(sys.argv[1]).write_bytes(pickle.dumps([each.get_audio() for each in plugins]))


if __name__ == "__main__":
    main()
