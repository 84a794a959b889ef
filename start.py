"""Set camqc up and run it, with nothing but Python.

python3 start.py            install into .venv and open the demo
python3 start.py test       run the tests (further arguments go to pytest)
python3 start.py ARGS...    run `camqc ARGS...`; `python3 start.py open` opens the empty window
"""

# Old syntax only, so that a Python too old for camqc can still read this file and say so.
import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
OLDEST_PYTHON = (3, 11)

# What Qt needs from a Linux system, with or without a screen, under each package manager.
QT_PACKAGES = {
    "apt-get install -y --no-install-recommends": (
        "libglib2.0-0 libegl1 libgl1 libfontconfig1 libdbus-1-3 libxkbcommon0 fonts-dejavu-core "
        "libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0"
    ),
    "dnf install -y": (
        "glib2 libglvnd-egl libglvnd-glx fontconfig dbus-libs libxkbcommon dejavu-sans-fonts "
        "xcb-util-cursor xcb-util-wm xcb-util-keysyms libxkbcommon-x11"
    ),
    "pacman -S --needed --noconfirm": (
        "glib2 libglvnd fontconfig dbus libxkbcommon ttf-dejavu "
        "xcb-util-cursor xcb-util-wm xcb-util-keysyms libxkbcommon-x11"
    ),
}

# Without fonts Qt draws boxes and raises nothing, and without the X libraries it aborts only on a screen.
QT_PROBE = """
import ctypes, os
from PySide6.QtCore import QLibraryInfo
from PySide6.QtGui import QFontInfo
from PySide6.QtWidgets import QApplication
assert QFontInfo(QApplication(["probe", "-platform", "offscreen"]).font()).family(), "no fonts"
if os.environ.get("DISPLAY"):
    ctypes.CDLL(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath) + "/platforms/libqxcb.so")
"""


def main(arguments: "list[str]") -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if sys.version_info < OLDEST_PYTHON:
        stop(
            "camqc needs Python 3.11 or later, and this is "
            + sys.version.split()[0]
            + ". Install a newer one."
        )
    testing = arguments[:1] == ["test"]
    make_environment()
    install("[test]" if testing else "")
    if sys.platform.startswith("linux"):
        provide_qt_libraries()
    if testing:
        # One more worker than cores, since many tests wait on a simulated rig.
        workers = ["-n", str(min(os.cpu_count() or 1, 8) + 1), "--dist", "worksteal"]
        # The tests start camqc many times, and without its bytecode each start would compile it anew.
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        return subprocess.call([str(PYTHON), "-m", "pytest", *workers, *arguments[1:]], cwd=ROOT)
    if not arguments:
        arguments = ["demo"] if has_display() else ["demo", "--screenshot", "camqc-demo.png"]
    return subprocess.call([str(PYTHON), "-m", "camqc", *([] if arguments == ["open"] else arguments)])


def make_environment() -> None:
    if PYTHON.exists() and succeeds([str(PYTHON), "-c", "import pip"]):
        return
    say("Making a virtual environment in " + str(ENVIRONMENT))
    if not succeeds([sys.executable, "-c", "import ensurepip"]) and shutil.which("apt-get"):
        # Debian ships Python without the part that makes environments.
        package = "python{}.{}-venv".format(*sys.version_info)
        install_system_packages("apt-get install -y", package, "Python cannot make a virtual environment")
    try:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        stop(
            "Cannot make "
            + str(ENVIRONMENT)
            + " ("
            + str(error)
            + "). Move the project to a folder you may write to."
        )


def install(extras: str) -> None:
    """Once, and again whenever the project's needs change or its folder moves."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = ENVIRONMENT / "camqc-installed.txt"
    if not (stamp.exists() and stamp.read_text(encoding="ascii").startswith(wanted + extras)):
        say("Installing camqc and its libraries. The first time takes a minute or two.")
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
        if subprocess.call([*pip, "--editable", "." + extras], cwd=ROOT, stdout=sys.stderr):
            stop("pip could not install camqc; its own message is above. Check the network and try again.")
        stamp.write_text(wanted + extras, encoding="ascii")
    # Without bytecode the first window takes twice as long, and Python may be set never to write any.
    succeeds([str(PYTHON), "-m", "compileall", "-q", str(ROOT / "camqc")])


def provide_qt_libraries() -> None:
    probe = [str(PYTHON), "-c", QT_PROBE]
    if succeeds(probe):
        return
    problem = "Qt's system libraries or fonts are missing"
    for installer, packages in QT_PACKAGES.items():
        if shutil.which(installer.split()[0]):
            install_system_packages(installer, packages, problem)
            break
    if subprocess.call(probe):
        stop(problem + ". Install the one named above with your system's package manager.")


def install_system_packages(installer: str, packages: str, problem: str) -> None:
    """As root, or through a sudo that asks for no password; otherwise the user is given the command."""
    commands = ["apt-get update"] * installer.startswith("apt-get") + [installer + " " + packages]
    is_root = sys.platform != "win32" and os.geteuid() == 0
    if is_root or succeeds(["sudo", "-n", "true"]):
        say(problem + ". Installing: " + packages)
        prefix = ([] if is_root else ["sudo", "-n"]) + ["env", "DEBIAN_FRONTEND=noninteractive"]
        statuses = [subprocess.call(prefix + command.split(), stdout=sys.stderr) for command in commands]
        if statuses[-1] == 0:
            return
    by_hand = " && ".join(("" if is_root else "sudo ") + command for command in commands)
    stop(problem + ". Run this, then start again:\n\n    " + by_hand + "\n")


def has_display() -> bool:
    on_linux = sys.platform.startswith("linux")
    return not on_linux or bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def succeeds(command: "list[str]") -> bool:
    try:
        return subprocess.call(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) == 0
    except OSError:
        return False


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def stop(message: str) -> None:
    say(message)
    sys.exit(2)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(2)
