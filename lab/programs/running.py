"""Runs a command through scripts/lab."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from frames import Frame

CHECKOUT = Path(__file__).resolve().parents[2]
MOST_MIDTONE_CHANGE = 0.02
TIME_LIMIT = ["timeout", "--foreground", "--kill-after=5", os.environ.get("LAB_PATIENCE_SECONDS", "600")]


class Failure(Exception):
    def __init__(self, cause: str, log: str = "") -> None:
        super().__init__(cause)
        self.log = log


@dataclass
class Run:
    log: str
    frame: Frame | None


def lab(compositor: str, arguments: list[str], variables: dict[str, str]) -> str:
    own = {name: value for name, value in os.environ.items() if not name.startswith(("HDRLIFT", "XDG_"))}
    if compositor == "mutter":
        # On its virtual monitor, a game that presents in FIFO mode often stalls, also without hdrlift.
        own["MESA_VK_WSI_PRESENT_MODE"] = "mailbox"
    result = subprocess.run([CHECKOUT / "scripts/lab", *arguments], text=True, errors="replace", cwd=CHECKOUT,
                            env=own | {"LAB_COMPOSITOR": compositor} | variables,
                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    if result.returncode != 0:
        raise Failure(f"exit status {result.returncode}", result.stdout)
    return result.stdout


def report(failure: Exception) -> str:
    """Shows the end of the log, and gives the text for the table."""
    print(getattr(failure, "log", "")[-4000:], file=sys.stderr)
    return f"FAILED: {failure}"
