"""Keyboards that press keys, by Linux's codes, through the lab's compositor."""

import ctypes
import os
from pathlib import Path
from typing import Any

from gi.repository import Gio, GLib

X11_KEYCODE_OFFSET = 8


class MutterKeyboard:
    """A virtual device of Mutter's remote desktop, which goes the way of a real one."""

    NAME = "org.gnome.Mutter.RemoteDesktop"

    def __init__(self) -> None:
        # With LAB_XWAYLAND=1, scripts/lab notes the variables of the compositor's own session.
        lines = (Path(os.environ["XDG_RUNTIME_DIR"]) / "variables").read_text().splitlines()
        address = dict(line.partition("=")[::2] for line in lines)["DBUS_SESSION_BUS_ADDRESS"]
        flags = Gio.DBusConnectionFlags.AUTHENTICATION_CLIENT | Gio.DBusConnectionFlags.MESSAGE_BUS_CONNECTION
        self.bus = Gio.DBusConnection.new_for_address_sync(address, flags, None, None)
        self.session = self.call("/org/gnome/Mutter/RemoteDesktop", self.NAME, "CreateSession")[0]
        self.call(self.session, self.NAME + ".Session", "Start")

    def call(self, path: str, interface: str, method: str, arguments: object = None) -> Any:
        return self.bus.call_sync(self.NAME, path, interface, method, arguments, None, 0, -1, None).unpack()

    def send(self, key: int, down: bool) -> None:
        event = GLib.Variant("(ub)", (key, down))
        self.call(self.session, self.NAME + ".Session", "NotifyKeyboardKeycode", event)


class XTestKeyboard:
    """The X server's XTEST extension."""

    def __init__(self) -> None:
        self.xlib, self.xtest = ctypes.CDLL("libX11.so.6"), ctypes.CDLL("libXtst.so.6")
        self.xlib.XOpenDisplay.restype = ctypes.c_void_p
        self.display = ctypes.c_void_p(self.xlib.XOpenDisplay(None))
        if not self.display:
            raise OSError("cannot reach the lab's X server")

    def send(self, key: int, down: bool) -> None:
        self.xtest.XTestFakeKeyEvent(self.display, key + X11_KEYCODE_OFFSET, down, ctypes.c_ulong(0))
        self.xlib.XSync(self.display, False)
