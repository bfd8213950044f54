"""Runs real programs with and without hdrlift under real compositors, and prints two tables.

Each has to send HDR10 frames whose mid-tones match its run without the layer, or to stay in SDR and say why.
The second table is of `hdrlift run` alone, with four kinds of game on each desktop and in each container.
It uses scripts/lab, so it needs root, and it installs the programs there.
"""

import argparse
import sys
import tempfile
from pathlib import Path

from cases import Case, make_cases
from desktops import try_desktops
from frames import midtone_change, read_frame
from running import CHECKOUT, MOST_MIDTONE_CHANGE, TIME_LIMIT, Failure, Run, lab, report

# Weston's monitor, and HGiG's default for Mutter, which states none. A code of dither is 1% more.
PEAK_NITS = {"weston": 800 * 1.01, "mutter": 1000 * 1.01}


def versions(case: Case) -> str:
    lab(case.compositor, ["setup", *case.packages], {})
    query = ["dpkg-query", "--show", "--showformat=${Package} ${source:Upstream-Version}, ", *case.packages]
    return lab(case.compositor, ["run", *query], {}).removesuffix(", ")


def play(case: Case, build: Path, folder: Path, with_layer: bool) -> Run:
    home = Path(tempfile.mkdtemp(dir=folder))
    # The loader puts the layers that it finds first nearest to the game.
    data = [f"{build}/share", "/usr/share"]
    if case.neighbour and case.neighbour[1]:
        data.reverse()
    variables = case.variables | {
        "HOME": str(home), "XDG_DATA_DIRS": ":".join(data),
        "MESA_SHADER_CACHE_DIR": f"{build}/lab-shader-cache",
        "HDRLIFT": str(int(with_layer)), "HDRLIFT_SET": "output.notice=false"}
    if case.neighbour:
        variables["VK_LOADER_DEBUG"] = "layer"
    if case.frame:
        # Only the run with the layer has to show that the program ends well.
        variables |= {"LAB_RECORD": str(home / "frames"), "LAB_FRAMES": f"{case.frame}-{case.frame}",
                      "LAB_STOP": "1" if case.stop or not with_layer else ""}
    log = lab(case.compositor, ["run", *TIME_LIMIT, *case.command], variables)
    return Run(log, next(map(read_frame, home.glob("frames/*.txt")), None))


def check_order(neighbour: tuple[str, bool], log: str) -> None:
    chain = log.rpartition("vkCreateDevice layer callstack")[2]
    theirs, ours = chain.find(neighbour[0]), chain.find("VK_LAYER_HDRLIFT")
    if min(theirs, ours) < 0 or (theirs < ours) != neighbour[1]:
        raise Failure("the layers were not in the order that was asked for", log)


def judge(case: Case, build: Path, folder: Path) -> list[str]:
    """The table's columns for the result, the mid-tones and the brightest pixel."""
    lifted = play(case, build, folder, True)
    if case.status not in lifted.log:
        raise Failure(f"hdrlift did not say \"{case.status}\"", lifted.log)
    if case.neighbour:
        check_order(case.neighbour, lifted.log)
    if not case.frame:
        return [case.status, "", ""]
    plain = play(case, build, folder, False)
    if not (plain.frame and lifted.frame and lifted.frame.is_pq):
        raise Failure(f"frame {case.frame} did not arrive in both runs, as PQ with hdrlift", lifted.log)
    change, brightest = midtone_change(plain.frame, lifted.frame), float(lifted.frame.nits.max())
    if change > MOST_MIDTONE_CHANGE:
        raise Failure(f"mid-tones changed by {change:.1%}")
    # What a later layer draws is not hdrlift's to limit.
    has_last_word = not case.neighbour or case.neighbour[1]
    if has_last_word and brightest > PEAK_NITS[case.compositor]:
        raise Failure(f"a pixel has {brightest:.0f} nits")
    return [case.status, f"{change:.1%}", f"{plain.frame.nits.max():.0f} to {brightest:.0f}"]


def try_programs(build: Path, folder: Path, word: str, quick: bool) -> list[bool]:
    """Prints the table, and says for each row whether it is right."""
    cases = [case for case in make_cases(build / "bin/hdrlift", folder)
             if (case.quick or not quick) and word in case.name.lower()]
    if cases:
        print("| program | versions | hdrlift | mid-tones change | brightest, in nits |")
        print("|---|---|---|---|---|")
    passed = []
    for case in cases:
        try:
            columns = [versions(case), *judge(case, build, folder)]
            passed.append(True)
        except (Failure, ValueError) as failure:
            columns = ["", report(failure), "", ""]
            passed.append(False)
        print("|", " | ".join([case.name, *columns]), "|", flush=True)
    return passed


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/compatibility", description=__doc__)
    parser.add_argument("--build", type=Path, default=CHECKOUT / "build/test",
                        help="a build or an install of hdrlift, in the checkout or in /tmp (build/test)")
    parser.add_argument("--quick", action="store_true",
                        help="leave out Godot, SuperTuxKart, Wine and the second table")
    parser.add_argument("--desktops", action="store_true", help="leave out the first table")
    parser.add_argument("word", nargs="?", default="", help="run only the cases whose name has this word")
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    if not (build / "bin/hdrlift").exists():
        parser.error(f"there is no build in {build}; run scripts/test, or give --build")

    with tempfile.TemporaryDirectory(dir="/tmp") as folder:
        passed: list[bool] = []
        if not arguments.desktops:
            passed += try_programs(build, Path(folder), arguments.word.lower(), arguments.quick)
        if not arguments.quick:
            passed += try_desktops(build, Path(folder), arguments.word.lower())
    if not passed:
        parser.error(f"no case has \"{arguments.word}\" in its name")
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
