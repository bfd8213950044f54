#!/usr/bin/python3
"""Runs a command in bubblewrap, and does to it what Steam's pressure-vessel does to a Vulkan layer.

Every implicit layer gets a numbered manifest in one folder, and their usual folders are hidden. The system's
/usr and /etc are below /run/host, and /etc/xdg is empty. The order in that folder is up to the file system,
so this picks names until gamescope's layer is first, which is the order that is bad for hdrlift.
"""

import json
import os
import random
import sys
import tempfile
from pathlib import Path

LAYERS = "vulkan/implicit_layer.d"


def layer_folders() -> list[Path]:
    data = [os.environ.get("XDG_DATA_HOME") or os.path.expanduser("~/.local/share"),
            *os.environ.get("XDG_DATA_DIRS", "/usr/local/share:/usr/share").split(":")]
    return [folder for folder in dict.fromkeys(Path(root) / LAYERS for root in data) if folder.is_dir()]


def imported(manifest: Path) -> str:
    content = json.loads(manifest.read_text())
    library = content["layer"]["library_path"]
    if "/" in library:
        library = str((manifest.parent / library).resolve())
        content["layer"]["library_path"] = "/run/host" + library if library.startswith("/usr/") else library
    return json.dumps(content)


def gather(manifests: list[str], folder: Path) -> None:
    while True:
        for old in folder.iterdir():
            old.unlink()
        random.shuffle(manifests)
        for number, text in zip(random.sample(range(100), len(manifests)), manifests):
            (folder / f"{number:02}.json").write_text(text)
        first = (folder / os.listdir(folder)[0]).read_text()
        if "gamescope" in first or not any("gamescope" in text for text in manifests):
            return


def main() -> None:
    overrides = Path(tempfile.mkdtemp(dir=os.environ["XDG_RUNTIME_DIR"]))
    (overrides / LAYERS).mkdir(parents=True)
    folders = layer_folders()
    gather([imported(file) for folder in folders for file in folder.glob("*.json")], overrides / LAYERS)

    words = ["bwrap", "--unshare-user", "--dev-bind", "/", "/", "--tmpfs", "/run", "--tmpfs", "/etc/xdg",
             "--ro-bind", "/usr", "/run/host/usr", "--ro-bind", "/etc", "/run/host/etc",
             "--dir", "/run/pressure-vessel"]
    for folder in folders:
        words += ["--tmpfs", str(folder)]
    words += ["--setenv", "XDG_DATA_DIRS", f"{overrides}:/usr/share", "--unsetenv", "VK_ADD_LAYER_PATH"]
    os.execvp(words[0], [*words, "--", *sys.argv[1:]])


if __name__ == "__main__":
    main()
