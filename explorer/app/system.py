"""What Qt needs from the system, checked before Qt can abort over it.

Runs as a script too, before anything is installed, so it uses only the standard library.
"""

import ctypes
import os
import shutil
import socket
import subprocess
import sys

# Debian's packages, and the library that each brings.
_FOR_DRAWING = {
    "libegl1": "libEGL.so.1",
    "libgl1": "libGL.so.1",
    "libglib2.0-0": "libglib-2.0.so.0",
    "libdbus-1-3": "libdbus-1.so.3",
    "libfontconfig1": "libfontconfig.so.1",
    "libxkbcommon0": "libxkbcommon.so.0",
}
_FOR_X11 = {
    "libxkbcommon-x11-0": "libxkbcommon-x11.so.0",
    "libxcb-cursor0": "libxcb-cursor.so.0",
    "libxcb-icccm4": "libxcb-icccm.so.4",
    "libxcb-keysyms1": "libxcb-keysyms.so.1",
    "libxcb-shape0": "libxcb-shape.so.0",
}
_WITHOUT_SCREEN = "Use a desktop, or `ssh -X`. Without one, `gpr-explorer render` draws and `route` prints."


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def missing_packages(x11: bool) -> list[str]:
    needed = _FOR_DRAWING | (_FOR_X11 if x11 else {})
    return (
        [package for package, library in needed.items() if not _loads(library)]
        if sys.platform == "linux"
        else []
    )


def _advice(packages: list[str]) -> str:
    libraries = ", ".join((_FOR_DRAWING | _FOR_X11)[package] for package in packages)
    return f"Qt needs {libraries}. On Debian or Ubuntu, run:\n    sudo apt-get install {' '.join(packages)}"


def _display_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # Left open: a server that loses its only client resets, and would then refuse Qt.
    return not xcb.xcb_connection_has_error(connection)


def _wayland_answers() -> bool:
    if os.environ.get("WAYLAND_SOCKET"):  # a connection that is open already
        return True
    name = os.environ.get("WAYLAND_DISPLAY") or "wayland-0"
    with socket.socket(socket.AF_UNIX) as connection:
        connection.settimeout(2)
        try:
            connection.connect(os.path.join(os.environ.get("XDG_RUNTIME_DIR", ""), name))
        except OSError:
            return False
    return True


def _x11_obstacle() -> str:
    if not os.environ.get("DISPLAY"):
        return f"There is no screen to open the window on: DISPLAY is not set.\n{_WITHOUT_SCREEN}"
    if packages := missing_packages(x11=True):
        return _advice(packages)
    if not _display_answers():
        return f"The screen {os.environ['DISPLAY']} does not answer.\n{_WITHOUT_SCREEN}"
    return ""


def obstacle(window: bool) -> str:
    """Why Qt cannot draw, or open a window, with what to do about it; or nothing."""
    if window and sys.platform == "linux":
        wayland = os.environ.get("WAYLAND_DISPLAY")
        # Qt takes the first of these that works.
        platforms = (os.environ.get("QT_QPA_PLATFORM") or ("wayland;xcb" if wayland else "xcb")).split(";")
        faults = []
        for platform in platforms:
            if platform.startswith("wayland") and not _wayland_answers():
                faults.append(f"The Wayland screen does not answer (WAYLAND_DISPLAY is '{wayland or ''}').")
            elif platform == "xcb" and (fault := _x11_obstacle()):
                faults.append(fault)
        if len(faults) == len(platforms):
            return "\n".join(faults if "xcb" in platforms else [*faults, _WITHOUT_SCREEN])
    return _advice(packages) if (packages := missing_packages(x11=False)) else ""


def install() -> None:
    """As root on Debian, install what is missing; otherwise say how."""
    if not (packages := missing_packages(x11=True)):
        return
    if os.geteuid() == 0 and shutil.which("apt-get"):
        environment = {**os.environ, "DEBIAN_FRONTEND": "noninteractive"}
        subprocess.run(["apt-get", "update", "-qq"], check=False, env=environment)
        subprocess.run(
            ["apt-get", "install", "-y", "-qq", *packages, "fonts-dejavu-core"], check=False, env=environment
        )
    if packages := missing_packages(x11=True):
        print(_advice(packages), file=sys.stderr)


if __name__ == "__main__":
    install()
