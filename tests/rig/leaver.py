"""JACK clients that leave one by one as another arrives: once a semaphore matches the pattern of the argument."""

import sys
import time
from pathlib import Path

CLIENTS = 12


def main():
    import jack

    clients = [jack.Client(f"leaver-{number}", no_start_server=True) for number in range(CLIENTS)]
    print("ready", flush=True)
    while not any(Path("/dev/shm").glob(sys.argv[1])):
        time.sleep(0.0005)
    for client in clients:
        client.close()


if __name__ == "__main__":
    main()
