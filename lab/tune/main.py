"""Works the page of `hdrlift tune` as a player would, and checks the pixels that the compositor receives."""

import argparse
import json
import shutil
import subprocess
import tempfile
import time
import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from selenium.webdriver.common.keys import Keys

from browser import DECK, PHONE, Browser
from frames import WHITE_NITS
from stage import CHECKOUT, Stage, draw_frame, wait_for

STRENGTH = '#quick [data-key="expand.strength"]'
# An address for documentation, from RFC 5737. It exists only in this test's own network.
LAN_ADDRESS = "192.0.2.1"


@dataclass
class Visit:
    """The steps, in order. Each starts where the one before has left the page."""

    stage: Stage
    browser: Browser
    pictures: Path
    lamp: Path
    address: str = ""

    def start_game(self, picture: Path, name: str = "test_game", **variables: str) -> None:
        program = shutil.copy(self.stage.build / "bin/test_game", self.stage.home / name)
        self.stage.start_game([str(program), str(picture), "--frames", "1000000", "--sleep-ms", "200"],
                              **variables)

    def wait_for_lamp(self, what: str, test: Callable[[float], bool]) -> float:
        def look() -> float | None:
            nits = float(self.stage.screen_nits()[180, 316])
            return nits if test(nits) else None

        nits = wait_for(f"the lamp to be {what}", look)
        print(f"    the lamp is {what}: {nits:.0f} nits")
        return nits

    def wait_for_white_lamp(self) -> None:
        self.wait_for_lamp("at white", lambda nits: abs(nits / WHITE_NITS - 1) < 0.03)

    def wait_for_lifted_lamp(self) -> None:
        self.wait_for_lamp("lifted", lambda nits: nits > 1.5 * WHITE_NITS)

    def saved(self, file: str) -> dict[str, object]:
        self.browser.wait_for_text("#unsaved", "Nothing to save")
        return dict(tomllib.loads((self.stage.settings / file).read_text())["expand"])

    def tunes_on_a_dropped_screenshot(self) -> None:
        self.address = self.stage.start_tune()
        self.browser.driver.get(self.address)
        self.browser.wait_for_text("#no-picture", "Drop a screenshot")
        self.browser.photograph(self.pictures / "no-game.png")
        self.browser.drop(self.lamp)
        self.browser.wait_for_text("#stage-note", "Screenshot")
        self.browser.find(f"{STRENGTH} [type=text]").send_keys("0", Keys.ENTER)
        self.browser.wait_for_text("#histogram-note", f"up to {WHITE_NITS} nits")
        self.browser.find("#undo").click()
        self.browser.wait_for_text("#unsaved", "Nothing to save")

    def a_slider_changes_the_compositors_pixels(self) -> None:
        self.start_game(self.lamp)
        self.browser.wait_for_text("#status", "HDR is on")
        self.browser.wait_for_text("#stage-note", "Live")
        self.wait_for_lifted_lamp()
        self.browser.drag(f"{STRENGTH} [type=range]", (0.34, 0.5), (-0.1, 0.5))
        self.wait_for_white_lamp()
        self.browser.find("#undo").click()
        self.browser.wait_for_text("#unsaved", "Nothing to save")
        self.wait_for_lifted_lamp()

    def what_the_keyboard_saves_is_kept_after_a_restart(self) -> None:
        slider = self.browser.find(f"{STRENGTH} [type=range]")
        slider.send_keys(Keys.HOME)
        self.browser.wait_for_text("#unsaved", "Strength")
        slider.send_keys(Keys.CONTROL, "s")
        assert self.saved("games/test_game.toml") == {"strength": 0}
        self.stage.stop_game()
        self.browser.wait_for_text("#status", "Not running")
        self.start_game(self.lamp)
        self.browser.wait_for_text("#status", "HDR is on")
        self.browser.wait_for_text(STRENGTH, "saved for this game")
        self.wait_for_white_lamp()

    def a_gamepad_tunes_compares_and_saves(self) -> None:
        self.browser.press_pad("B", "down", *["right"] * 30)
        self.wait_for_lifted_lamp()
        self.browser.press_pad("X")
        self.wait_for_white_lamp()
        self.browser.press_pad("X", "Y", "A")
        assert self.saved("games/test_game.toml") == {"strength": 1.5}
        self.browser.press_pad("RB")
        self.browser.wait_for_text("#status", "Your defaults")
        self.browser.press_pad("LB")
        self.browser.wait_for_text("#status", "HDR is on")

    def a_finger_marks_the_hud(self) -> None:
        self.browser.resize(PHONE)
        self.browser.drag("#marks", (0.7, 0.8), (0.3, 0.2), touch=True)
        self.wait_for_white_lamp()
        self.browser.wait_for_text("#unsaved", "HUD areas")
        self.browser.find("#save-all").click()
        area, = json.loads(str(self.saved("config.toml")["hud_rects"]))
        assert all(abs(got - wanted) < 0.01 for got, wanted in zip(area, (0.3, 0.2, 0.4, 0.6))), area
        self.browser.find(".mark button").click()
        self.wait_for_lifted_lamp()
        self.browser.wait_for_text("#unsaved", "HUD areas")
        self.browser.find("#save-all").click()
        assert self.saved("config.toml") == {}
        self.browser.resize(DECK)

    def loads_only_from_the_command_and_no_frame_while_paused(self) -> None:
        self.browser.find("#pause").click()
        time.sleep(5)
        assert all(address.startswith(self.address) for address in self.browser.requests())
        time.sleep(3)
        assert not any(address.endswith("api/frame") for address in self.browser.requests())
        self.browser.find("#pause").click()

    def starts_the_doctor(self) -> None:
        self.browser.find("#open-doctor").click()
        self.browser.find(".check")
        self.browser.photograph(self.pictures / "doctor.png")
        self.browser.find("#close-dialog").click()

    def says_why_hdr_is_off_and_keeps_a_name_as_text(self) -> None:
        self.stage.stop_game()
        name = "A &amp; 'B' ${C}"
        self.start_game(self.lamp, name, LAB_SDR="1")
        self.browser.wait_for_text("#games", name)
        self.browser.wait_for_text("#status", "Turn on HDR")
        self.browser.photograph(self.pictures / "off.png")
        self.stage.stop_game()

    def shows_the_curve_that_is_learned_from_godot(self) -> None:
        project = shutil.copytree(CHECKOUT / "lab/scenes/godot", self.stage.home / "godot")
        self.stage.start_game(["godot", "--display-driver", "wayland", "--rendering-driver", "vulkan",
                               "--audio-driver", "Dummy", "--max-fps", "10", "--path", str(project)],
                              HDRLIFT_SET="expand.scene=auto")
        self.browser.wait_for_text("#curve-note", "learned from the game")
        self.browser.find("#status summary").click()
        self.browser.wait_for_text("#status", "read from the game's rgba16f")
        self.browser.photograph(self.pictures / "learned.png")
        self.stage.stop_game()

    def calibration_opens_on_the_desktop(self) -> None:
        printed = self.stage.home / "address"
        printed.touch()
        self.stage.start_game(["sh", "-c", 'exec bin/hdrlift tune --no-open >"$0"', str(printed)])
        self.browser.driver.get(wait_for("the address", printed.read_text).strip())
        self.browser.find("#open-calibration").click()
        self.browser.find("#dialog-body .primary").click()
        self.browser.wait_for_text("#dialog-body", "Calibration is open")
        wait_for("its first frame", lambda: list(self.stage.frames.glob("*.txt")))
        self.browser.find("#close-dialog").click()
        self.browser.find("#quit").click()
        self.stage.stop_game()

    def a_phone_gets_in_by_the_code(self) -> None:
        self.browser.driver.get(self.stage.start_tune("--lan"))
        self.browser.find(".qr")
        self.browser.photograph(self.pictures / "lan.png")
        address = subprocess.check_output(["zbarimg", "--quiet", "--raw", "--nodbus", "lan.png"],
                                          cwd=self.pictures, text=True)
        assert address.startswith(f"http://{LAN_ADDRESS}:"), address
        self.browser.driver.get(address.strip())
        self.browser.wait_for_text("#status", "Your defaults")
        self.browser.find("#quit").click()
        assert self.stage.servers[-1].wait(60) == 0
        self.browser.wait_for_text("#offline", "has ended")

    def photograph_the_page(self, picture: Path) -> None:
        self.start_game(picture, picture.stem)
        self.browser.driver.get(self.address)
        self.browser.wait_for_text("#stage-note", "Live")
        self.browser.find("#quick [value=vivid]").click()
        self.browser.drag("#marks", (0.015, 0.86), (0.31, 0.98))
        self.browser.find(".mark button")
        time.sleep(5)
        for name, size in (("deck", DECK), ("phone", PHONE)):
            self.browser.resize(size)
            for part in ("header", "#charts", "#all", ".area"):
                self.browser.photograph(self.pictures / f"{name}-{part.strip('#.')}.png", part)


def make_network() -> None:
    for words in ("link set lo up", "link add lan type veth peer name far",
                  f"address add {LAN_ADDRESS}/24 dev lan", "link set lan up", "link set far up"):
        subprocess.run(["ip", *words.split()], check=True)


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/test-tune", description=__doc__)
    parser.add_argument("--build", type=Path, required=True)
    parser.add_argument("--picture", type=Path, help="a PNG for the game in the last screenshots to show")
    arguments = parser.parse_args()
    build = arguments.build.resolve()
    (build / "tune").mkdir(exist_ok=True)
    make_network()
    # The lab shares /tmp with its programs.
    with tempfile.TemporaryDirectory(dir="/tmp") as home:
        visit = Visit(Stage(build, Path(home)), Browser(), build / "tune", Path(home, "lamp.png"))
        draw_frame(visit.lamp)
        try:
            for step in (visit.tunes_on_a_dropped_screenshot, visit.a_slider_changes_the_compositors_pixels,
                         visit.what_the_keyboard_saves_is_kept_after_a_restart,
                         visit.a_gamepad_tunes_compares_and_saves, visit.a_finger_marks_the_hud,
                         visit.loads_only_from_the_command_and_no_frame_while_paused,
                         visit.starts_the_doctor, visit.says_why_hdr_is_off_and_keeps_a_name_as_text,
                         visit.shows_the_curve_that_is_learned_from_godot,
                         visit.calibration_opens_on_the_desktop, visit.a_phone_gets_in_by_the_code):
                print(step.__name__.replace("_", " "), flush=True)
                step()
            picture = Path(shutil.copy(arguments.picture, home)) if arguments.picture else visit.lamp
            visit.photograph_the_page(picture)
            errors = visit.browser.script_errors()
            assert not errors, errors
        except BaseException:
            visit.browser.driver.save_screenshot(str(visit.pictures / "failure.png"))
            print(*visit.browser.script_errors(), f"See {visit.pictures}/failure.png", sep="\n")
            raise
        finally:
            visit.browser.driver.quit()
            visit.stage.close()
    print(f"All passed. The screenshots are in {visit.pictures}.")


if __name__ == "__main__":
    main()
