"""The child process of a `Player`: lists of messages come in on stdin, and what it hears goes out on stdout."""

import contextlib
import os
import pickle
import re
import sys
import time

from chordd.daemon.devices import rtmidi_binding
from chordd.daemon.devices.jack_watch import JackWatch


def connect(client, pattern, own_name):
    if pattern is None:
        client.open_virtual_port(own_name)
        return
    for _ in range(400):
        for number, name in enumerate(client.get_ports()):
            if re.search(pattern, name):
                client.open_port(number, own_name)
                return
        time.sleep(0.05)
    sys.exit(f"no port matches {pattern}")


def main():
    answers = os.dup(1)
    os.dup2(2, 1)
    name, to, listen, echo = pickle.load(sys.stdin.buffer)
    watch = JackWatch(rtmidi_binding.jack_library())  # first, as it makes it safe to open the others
    out = rtmidi_binding.new_output("jack", name)
    connect(out, to, "out")

    def hear(data):
        os.write(answers, pickle.dumps((time.perf_counter(), data)))
        if echo:
            out.send_message(data)

    inward = rtmidi_binding.new_input("jack", name)
    connect(inward, listen, "in")
    time.sleep(0.1)  # a connection takes effect with the server's next cycle
    os.write(answers, pickle.dumps("open"))
    rtmidi_binding.listen(inward, hear)
    with contextlib.suppress(EOFError):
        while True:
            for message in pickle.load(sys.stdin.buffer):
                out.send_message(message)
    rtmidi_binding.close([inward, out])
    watch.close()


if __name__ == "__main__":
    main()
