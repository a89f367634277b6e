"""Pango, the one system library that PDFs need. `python -m windsite.pango` offers to install it."""

import os
import shutil
import subprocess
import sys

INSTALL = {
    "apt-get": "apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0",
    "dnf": "dnf install -y pango",
    "zypper": "zypper install -y libpango-1_0-0 libharfbuzz-subset0",
    "pacman": "pacman -S --needed pango",
    "apk": "apk add pango",
    "brew": "brew install pango",
}


def is_installed() -> bool:
    # In another process: WeasyPrint prints a page of advice when its import fails.
    trial = subprocess.run([sys.executable, "-c", "import weasyprint"], capture_output=True)
    return trial.returncode == 0


def install_line() -> str:
    """The command for this system's package manager, or for Debian's if it has none we know."""
    manager = next(filter(shutil.which, INSTALL), "apt-get")
    sudo = "" if manager == "brew" or os.geteuid() == 0 else "sudo "
    refresh = f"{sudo}apt-get update && " if manager == "apt-get" else ""
    return f"{refresh}{sudo}{INSTALL[manager]}"


def offer() -> None:
    if is_installed():
        return
    print(f"PDFs need Pango, which is missing. This installs it:\n\n    {install_line()}\n")
    if sys.stdin.isatty() and _agrees():
        subprocess.run(install_line(), shell=True)
        if is_installed():
            return
    print("Going on without it: the site and the HTML reports still work.")


def _agrees() -> bool:
    try:
        return input("Run it now? [y/N] ").strip().lower() in ("y", "yes")
    except EOFError:
        return False


if __name__ == "__main__":
    offer()
