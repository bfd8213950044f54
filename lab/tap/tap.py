"""Runs a command behind a Wayland relay, and writes down the Vulkan frames that the compositor receives.

Frame N becomes NNNNNN.raw, its rows with no padding, and NNNNNN.txt, lines of a name and its numbers:
`size`, the wl_shm `format`, and each request that built the surface's colour description, such as
`tf_named 11`. It sees shared-memory buffers only, which is how lavapipe presents.
"""

import argparse
import os
import selectors
import signal
import socket
import subprocess
import sys
from pathlib import Path

from protocol import Client, Frame

MOST_DESCRIPTORS = 253


class Recorder:
    def __init__(self, folder: Path, first: int, last: int) -> None:
        self.folder, self.first, self.last = folder, first, last
        self.count = 0

    def take(self, frame: Frame) -> None:
        self.count += 1
        if not self.first <= self.count <= self.last:
            return
        stem = self.folder / f"{self.count:06}"
        stem.with_suffix(".raw").write_bytes(frame.buffer.read())
        facts = {"size": [frame.buffer.width, frame.buffer.height], "format": [frame.buffer.format]}
        lines = [" ".join(map(str, [name, *values])) for name, values in (facts | frame.description).items()]
        stem.with_suffix(".txt").write_text("\n".join(lines) + "\n")


def forward(source: socket.socket, target: socket.socket, client: Client | None) -> bool:
    """Passes on what has arrived, and says whether the connection is still open."""
    try:
        data, descriptors, _, _ = socket.recv_fds(source, 1 << 16, MOST_DESCRIPTORS)
        if client:
            client.feed(data, descriptors)
        else:
            # With this protocol, Flatpak would give its application a socket that goes past the relay.
            data = data.replace(b"wp_security_context_manager", b"no_security_context_manager")
        if data:
            target.sendall(data[socket.send_fds(target, [data], descriptors):])
    except ConnectionError:
        return False
    for descriptor in descriptors:
        os.close(descriptor)
    return bool(data)


def relay(listener: socket.socket, compositor: Path, child: "subprocess.Popen[bytes]", recorder: Recorder,
          stop: bool) -> int:
    selector = selectors.DefaultSelector()
    selector.register(listener, selectors.EVENT_READ)
    while True:
        events = selector.select(0.05)
        if not events and child.poll() is not None:
            return child.returncode if child.returncode >= 0 else 128 - child.returncode
        for key, _ in events:
            if key.fileobj is listener:
                near, far = listener.accept()[0], socket.socket(socket.AF_UNIX)
                far.connect(str(compositor))
                selector.register(near, selectors.EVENT_READ, (near, far, Client(recorder.take)))
                selector.register(far, selectors.EVENT_READ, (far, near, None))
            elif key.data[0].fileno() >= 0 and not forward(*key.data):
                for end in key.data[:2]:
                    selector.unregister(end)
                    end.close()
        if stop and recorder.count >= recorder.last:
            os.killpg(child.pid, signal.SIGKILL)
            child.wait()
            return 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--folder", type=Path, required=True)
    parser.add_argument("--frames", default="1-30", help="FIRST-LAST, counted from 1")
    parser.add_argument("--stop", action="store_true", help="end the command after the last of them")
    parser.add_argument("command", nargs="+")
    arguments = parser.parse_args()
    arguments.folder.mkdir(parents=True, exist_ok=True)
    first, last = map(int, arguments.frames.split("-"))

    runtime = Path(os.environ["XDG_RUNTIME_DIR"])
    listener = socket.socket(socket.AF_UNIX)
    listener.bind(str(runtime / "tap"))
    listener.listen()
    child = subprocess.Popen(arguments.command, env=os.environ | {"WAYLAND_DISPLAY": "tap"},
                             process_group=0 if arguments.stop else None)
    return relay(listener, runtime / os.environ["WAYLAND_DISPLAY"], child,
                 Recorder(arguments.folder, first, last), arguments.stop)


if __name__ == "__main__":
    sys.exit(main())
