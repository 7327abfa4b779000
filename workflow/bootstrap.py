"""Create `.venv` from nothing but the standard library, and run a command in it.

This also runs on a Python that is too old or too new for the pins, and then finds another.
"""

from __future__ import annotations

import contextlib
import hashlib
import os
import re
import shutil
import signal
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VENV, PINS = ROOT / ".venv", ROOT / "requirements.txt"
PYTHONS = ("3.13", "3.12", "3.11")  # for which the pins have wheels, the preferred first
SOURCE_ONLY = "connection-pool"  # it has no wheel anywhere, and needs no compiler
PATIENCE = 3600  # seconds, for another first use to finish


def say(words: str) -> None:
    print(f"nullcline: {words}", file=sys.stderr, flush=True)


def scripts(environment: Path) -> Path:
    return environment / ("Scripts" if os.name == "nt" else "bin")


def call(*words: object) -> None:
    """Whatever it prints goes to standard error, which leaves the user's command its output."""
    command = [str(word) for word in words]
    subprocess.run(command, check=True, cwd=ROOT, stdin=subprocess.DEVNULL, stdout=sys.stderr)


def get_uv(scratch: Path) -> str:
    if found := shutil.which("uv"):
        return found
    pin = next(line for line in PINS.read_text("utf-8").splitlines() if line.startswith("uv=="))
    venv.create(scratch / "pip", symlinks=os.name != "nt")
    python = str(scripts(scratch / "pip") / "python")
    # Debian's python3 comes without ensurepip, but may have a pip of its own.
    if subprocess.run([python, "-m", "ensurepip"], capture_output=True).returncode:
        python = sys.executable
    call(python, "-m", "pip", "install", "--quiet", "--target", scratch / "uv", pin)
    programs = (path for path in (scratch / "uv").glob("*/uv*") if path.stem == "uv")
    return str(next(path for path in programs if path.is_file()))


def without_wheel(uv: str, *target: str) -> str:
    """A pin that has no wheel here, or for uv's `target` options. It is empty if all have."""
    with tempfile.TemporaryDirectory() as nowhere:
        command = [uv, "pip", "install", "--dry-run", "--python", sys.executable, "--target"]
        command += [nowhere, "--only-binary", ":all:", "--no-binary", SOURCE_ONLY, *target]
        done = subprocess.run(
            [*command, "-r", str(PINS)], capture_output=True, encoding="utf-8", errors="replace"
        )
    words = " ".join(re.sub(r"[│╰─▶×]", " ", done.stderr).split())
    lacking = re.search(
        r"([\w.-]+)(?:\{[^}]*\})?==(\S+) (?:has no (?:usable )?wheels|requires Python)", words
    )
    if done.returncode and not lacking:
        print(done.stderr, file=sys.stderr)
        done.check_returncode()
    return f"{lacking[1]} {lacking[2]}" if done.returncode and lacking else ""


def interpreter(uv: str) -> str:
    """This Python, or else the version of one for which every pin has a wheel."""
    own = "{}.{}".format(*sys.version_info)
    if sys.version_info < tuple(map(int, PYTHONS[-1].split("."))):
        reason = f"Python {own} is too old"
    elif os.environ.get("NULLCLINE_COMPILE") or not (lacking := without_wheel(uv)):
        return sys.executable
    else:
        reason = f"{lacking} has no wheel for Python {own} on this system"
    for version in PYTHONS:
        if not (lacking := without_wheel(uv, "--python-version", version)):
            say(f"{reason}, so Python {version} is used. uv downloads it if it is not installed.")
            return version
    sys.exit(
        f"nullcline: {lacking} has no wheel for this system, and nothing was installed. Use conda "
        "with environment.yml, or install a C++ compiler and set NULLCLINE_COMPILE=1."
    )


def install() -> None:
    say("creating the environment in .venv (first use only)")
    with tempfile.TemporaryDirectory() as scratch:
        uv = get_uv(Path(scratch))
        python = interpreter(uv)
        shutil.rmtree(VENV, ignore_errors=True)
        try:
            call(uv, "venv", "--quiet", "--no-project", "--python", python, VENV)
        except subprocess.CalledProcessError:
            sys.exit(f"nullcline: install Python {PYTHONS[0]}, and run the command again with it.")
        options = "--quiet", "--compile-bytecode", "--python", VENV
        call(uv, "pip", "install", *options, "-r", PINS.name, "-e", ".")
    # Otherwise the first notebook to run would print that it is building the font cache.
    call(scripts(VENV) / "python", "-c", "import matplotlib.font_manager")


def prepare() -> None:
    """The stamp is written last, so a broken attempt is redone. It holds the path, because an
    environment does not survive being moved.
    """
    digest = hashlib.sha256(PINS.read_bytes() + (ROOT / "pyproject.toml").read_bytes())
    stamp, path = os.fsencode(ROOT) + digest.hexdigest().encode(), VENV / "stamp"
    if path.exists() and path.read_bytes() == stamp:
        return
    import sqlite3  # whose lock works on every system, and ends with the process

    with contextlib.closing(sqlite3.connect(ROOT / ".venv.lock", timeout=PATIENCE)) as lock:
        lock.execute("BEGIN EXCLUSIVE")  # two first uses at once take turns
        if not (path.exists() and path.read_bytes() == stamp):
            install()
            path.write_bytes(stamp)


def main(words: list[str]) -> int:
    if not words:
        say("usage: ./run COMMAND ... or python run.py COMMAND ..., such as: snakemake all")
        return 2
    try:
        prepare()
    except subprocess.CalledProcessError:
        sys.exit(
            "nullcline: the installation failed; the cause is above. It needs the network, and a "
            "Python with pip or ensurepip (on Debian: python3-venv). Run the command again."
        )
    os.environ["PATH"] = os.pathsep.join([str(scripts(VENV)), os.environ.get("PATH", "")])
    os.environ["VIRTUAL_ENV"] = str(VENV)
    if (program := shutil.which(words[0])) is None:
        say(f"there is no command {words[0]!r}")
        return 127
    if os.name != "nt":
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # which Python ignores, and would pass on
        os.execv(program, [program, *words[1:]])
    os.environ.setdefault("PYTHONUTF8", "1")
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C reaches the command by itself
    return subprocess.call([program, *words[1:]])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
