"""The arguments of scripts/compare."""
import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import deck

SOURCE = Path(__file__).resolve().parents[2]


def build_release() -> Path:
    build = SOURCE / "build-compare"
    for words in ([str(SOURCE / "scripts/deps"), "compare", "test"],
                  ["cmake", "-S", str(SOURCE), "-B", str(build), "-G", "Ninja", "-DHDRLIFT_TESTS=ON"],
                  ["cmake", "--build", str(build), "--target", "hdrlift"]):
        subprocess.run(words, check=True)
    return build


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/compare", description="Measures what hdrlift costs.")
    parser.add_argument("part", nargs="?", choices=["deck"], help="only this part")
    parser.add_argument("--build", type=Path, help="a finished build to measure; by default, one is made")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="a setting for hdrlift")
    arguments = parser.parse_args()
    build = arguments.build.resolve() if arguments.build else build_release()

    with tempfile.TemporaryDirectory(prefix="hdrlift-compare-") as folder:
        # The figures are for the defaults, whatever this user has set.
        for name in [name for name in os.environ if name.startswith("HDRLIFT")]:
            del os.environ[name]
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_CONFIG_DIRS"] = folder
        deck.report(build / "bin/hdrlift", arguments.set)


if __name__ == "__main__":
    main()
