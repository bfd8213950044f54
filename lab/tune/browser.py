"""Chromium on the page, with a mouse, a keyboard, a finger and a stand-in for a gamepad."""

from functools import partial
from pathlib import Path
from typing import Any

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.remote.webelement import WebElement

from stage import wait_for

DECK, PHONE = (1280, 800), (390, 844)
# The standard mapping of the Gamepad specification.
PAD = {"A": 0, "B": 1, "X": 2, "Y": 3, "LB": 4, "RB": 5, "up": 12, "down": 13, "left": 14, "right": 15}

# Chromium cannot be given a gamepad from outside, so this stands in for the browser's side of the interface.
PRESS_PAD_BUTTON = """
const [index, done] = arguments;
const buttons = Array.from({ length: 17 }, (_, other) => ({ pressed: other === index }));
navigator.getGamepads = () => [null, { buttons, axes: [0, 0, 0, 0] }];
window.dispatchEvent(new Event("gamepadconnected"));
requestAnimationFrame(() => {
  buttons[index].pressed = false;
  requestAnimationFrame(() => done());
});
"""

FIND_VISIBLE = "return [...document.querySelectorAll(arguments[0])].find((one) => one.checkVisibility())"

TAKE_REQUESTS = """
const all = performance.getEntriesByType("resource");
performance.clearResourceTimings();
return all.map((one) => one.name);
"""

DROP_FILE = """
const files = new DataTransfer();
files.items.add(new File([new Uint8Array(arguments[0])], "dropped.png"));
document.body.dispatchEvent(new DragEvent("drop", { dataTransfer: files, bubbles: true, cancelable: true }));
"""


class Browser:
    def __init__(self) -> None:
        # Debian's Selenium has types for only some of its methods.
        options: Any = webdriver.ChromeOptions()
        for flag in ("headless", "no-sandbox", "disable-gpu", "disable-dev-shm-usage", "hide-scrollbars"):
            options.add_argument(f"--{flag}")
        options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
        self.driver: Any = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)
        self.resize(DECK)

    def resize(self, size: tuple[int, int]) -> None:
        self.width, is_phone = size[0], size == PHONE
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": size[0], "height": size[1], "deviceScaleFactor": 1, "mobile": is_phone})
        self.driver.execute_cdp_cmd("Emulation.setTouchEmulationEnabled", {"enabled": is_phone})

    def find(self, selector: str) -> WebElement:
        """The first such element that shows, brought into view."""
        element: WebElement = wait_for(selector, partial(self.driver.execute_script, FIND_VISIBLE, selector))
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'nearest'})", element)
        return element

    def wait_for_text(self, selector: str, text: str) -> None:
        wait_for(f'"{text}" in {selector}',
                 lambda: text in self.driver.find_element(By.CSS_SELECTOR, selector).text)

    def drag(self, selector: str, start: tuple[float, float], end: tuple[float, float],
             touch: bool = False) -> None:
        """Between two points, in fractions of the element's size."""
        box = self.driver.execute_script("return arguments[0].getBoundingClientRect()", self.find(selector))
        steps = [("Start", "Pressed", 0.0), *(("Move", "Moved", part / 4) for part in range(1, 5)),
                 ("End", "Released", 1.0)]
        for touch_name, mouse_name, part in steps:
            point = {axis: box[axis] + box[side] * (first + (last - first) * part)
                     for axis, side, first, last in zip("xy", ("width", "height"), start, end)}
            if touch:
                self.driver.execute_cdp_cmd("Input.dispatchTouchEvent", {
                    "type": f"touch{touch_name}", "touchPoints": [] if touch_name == "End" else [point]})
            else:
                self.driver.execute_cdp_cmd("Input.dispatchMouseEvent", point | {
                    "type": f"mouse{mouse_name}", "button": "left", "buttons": int(touch_name != "End")})

    def press_pad(self, *names: str) -> None:
        for name in names:
            self.driver.execute_async_script(PRESS_PAD_BUTTON, PAD[name])

    def drop(self, file: Path) -> None:
        self.driver.execute_script(DROP_FILE, list(file.read_bytes()))

    def requests(self) -> list[str]:
        """The addresses of those that the page has made since the last call."""
        return list(self.driver.execute_script(TAKE_REQUESTS))

    def script_errors(self) -> list[str]:
        return [line["message"] for line in self.driver.get_log("browser") if line["source"] != "network"]

    def photograph(self, file: Path, selector: str = "header") -> None:
        self.driver.execute_script("arguments[0].scrollIntoView()", self.find(selector))
        self.driver.save_screenshot(str(file))
        width = self.driver.execute_script("return document.documentElement.scrollWidth")
        assert width <= self.width, f"the page is {width} pixels wide, on a screen of {self.width}"
