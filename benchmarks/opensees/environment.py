"""A virtual environment with a release of openseespy that loads on this machine."""
import subprocess
import sys
from pathlib import Path
from typing import Optional

from common import ROOT

FOLDER = ROOT / "build" / "opensees"
PYTHON = FOLDER / "bin" / "python"
OLDER_RELEASES = ["3.7.1.2", "3.6.0.3", "3.5.1.12"]


def succeeds(*command: object) -> bool:
    return subprocess.run([*map(str, command)], capture_output=True).returncode == 0


def loads() -> bool:
    return PYTHON.exists() and succeeds(PYTHON, "-c", "import openseespy.opensees")


def find_python() -> Optional[Path]:
    """Tries the newest release, then older ones. None if none loads."""
    if loads():
        return PYTHON
    if not succeeds(sys.executable, "-m", "venv", "--clear", FOLDER):
        return None
    for pin in ["", *(f"=={release}" for release in OLDER_RELEASES)]:
        print(f"Installing openseespy{pin} with pip into {FOLDER}", file=sys.stderr)
        if succeeds(PYTHON, "-m", "pip", "install", f"openseespy{pin}",
                    f"openseespylinux{pin}") and loads():
            return PYTHON
    return None
