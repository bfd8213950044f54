"""The arguments of scripts/compare."""
import argparse
import os
import subprocess
import tempfile
from pathlib import Path

import deck

SOURCE = Path(__file__).resolve().parents[2]
LAB = SOURCE / "scripts/lab"


def build_release() -> Path:
    build = SOURCE / "build-compare"
    for words in ([str(SOURCE / "scripts/deps"), "test"],
                  ["cmake", "-S", str(SOURCE), "-B", str(build), "-G", "Ninja", "-DHDRLIFT_TESTS=ON"],
                  ["cmake", "--build", str(build), "--target", "hdrlift", "hdrlift_layer", "test_game"]):
        subprocess.run(words, check=True)
    return build


def count(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/compare", description="Measures what hdrlift costs.")
    parser.add_argument("part", nargs="?", choices=["deck", "tracking", "lab"],
                        help="only the Steam Deck estimate, only what following a game's commands costs, "
                             "or only the run beside vkBasalt (needs root)")
    parser.add_argument("--build", type=Path, help="a finished build to measure; by default, one is made")
    parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE", help="an hdrlift setting")
    parser.add_argument("--image", type=Path, help="the game frame: an SDR screenshot",
                        default=SOURCE.parent / "shared/data/frames/night-street-lamps.png")
    parser.add_argument("--frames", type=count, default=10, help="frames in each measurement (10)")
    parser.add_argument("--rounds", type=count, default=9, help="measurements of each case (9)")
    parser.add_argument("--only", action="append",
                        choices=["curve", "defaults", "reading", "tonemap", "4k", "present"],
                        help="in the lab, only this case and the one that it is held against")
    arguments = parser.parse_args()
    if arguments.part in (None, "lab") and not arguments.image.is_file():
        parser.error(f"there is no game frame at {arguments.image}; give a screenshot with --image")
    return arguments


def report_tracking(build: Path) -> None:
    subprocess.run(["cmake", "--build", str(build), "--target", "layer_cost"], check=True,
                   stdout=subprocess.DEVNULL)
    layers = {"XDG_DATA_DIRS": f"{build}/share:{build}/tests/share:/usr/share", "HDRLIFT_LOG": "error"}
    subprocess.run([str(build / "bin/layer_cost"), "hooks", "recording", "memory"], check=True,
                   env=os.environ | layers)
    print()


def compare_in_lab(build: Path, arguments: argparse.Namespace, folder: Path) -> None:
    import lab  # It needs Pillow, which build_release() may only just have installed.

    if subprocess.run([str(LAB), "ready"]).returncode != 0:
        subprocess.run([str(LAB), "setup"], check=True)
    if arguments.only != ["present"]:
        cases = lab.make_cases(build, arguments.image, arguments.set, folder)
        lab.report(LAB, build, lab.only(cases, arguments.only) if arguments.only else cases,
                   arguments.frames, arguments.rounds)
    if not arguments.only or "present" in arguments.only:
        lab.report_present(LAB, build, arguments.set, folder, arguments.rounds)


def main() -> None:
    arguments = parse_arguments()
    build = arguments.build.resolve() if arguments.build else build_release()
    # The lab sees /tmp, wherever TMPDIR is.
    with tempfile.TemporaryDirectory(prefix="hdrlift-compare-", dir="/tmp") as folder:
        # The figures are for the defaults, whatever this user has set.
        for name in [name for name in os.environ if name.startswith("HDRLIFT")]:
            del os.environ[name]
        os.environ.update(dict.fromkeys(["XDG_CONFIG_HOME", "XDG_CONFIG_DIRS", "XDG_DATA_HOME",
                                         "XDG_STATE_HOME"], folder))
        os.environ["MESA_SHADER_CACHE_DIR"] = folder
        if arguments.part in (None, "deck"):
            deck.report(build / "bin/hdrlift", arguments.set)
        if arguments.part in (None, "tracking"):
            report_tracking(build)
        if arguments.part in (None, "lab"):
            compare_in_lab(build, arguments, Path(folder))


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as failure:
        raise SystemExit(f"compare: {failure}") from None
