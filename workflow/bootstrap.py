"""Create `.venv` for `./run` from nothing but the standard library."""

import fcntl
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
OLDEST = (3, 11)


def install(stamp: str) -> None:
    """Build the environment afresh. The stamp comes last, so a broken attempt is redone."""
    print("nullcline: creating the environment in .venv (first use only)", flush=True)
    shutil.rmtree(VENV, ignore_errors=True)
    venv.create(VENV, symlinks=True)
    python = str(VENV / "bin" / "python")
    pins = ROOT / "requirements.txt"
    uv = shutil.which("uv")
    if uv is None:
        pin = next(line for line in pins.read_text().splitlines() if line.startswith("uv=="))
        # Debian's python3 comes without ensurepip, but may have a pip of its own.
        own = subprocess.run([python, "-m", "ensurepip"], capture_output=True).returncode == 0
        pip = [python if own else sys.executable, "-m", "pip", "install", "--quiet"]
        subprocess.run([*pip, "--target", str(VENV / "uv"), pin], check=True)
        uv = str(VENV / "uv" / "bin" / "uv")
    command = [uv, "pip", "install", "--quiet", "--compile-bytecode", "--python", python]
    subprocess.run([*command, "-r", "requirements.txt", "-e", "."], check=True, cwd=ROOT)
    # Otherwise the first notebook to run would print that it is building the font cache.
    subprocess.run([python, "-c", "import matplotlib.font_manager"], check=True)
    (VENV / "stamp").write_text(stamp)


def main(stamp: str) -> None:
    if sys.version_info < OLDEST:
        sys.exit("nullcline needs Python 3.11 or later: name one with PYTHON=python3.11 ./run ...")
    fcntl.flock(os.open(ROOT, os.O_RDONLY), fcntl.LOCK_EX)  # two first uses at once take turns
    done = VENV / "stamp"
    if done.exists() and done.read_text() == stamp:
        return
    try:
        install(stamp)
    except subprocess.CalledProcessError:
        sys.exit(
            "nullcline: the installation failed; the cause is above. It needs the network, and a "
            "Python with pip or ensurepip (on Debian: python3-venv). Run the command again."
        )


if __name__ == "__main__":
    main(sys.argv[1])
