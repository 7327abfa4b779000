"""Check, by uv's dry run, that every pin has a wheel on each system that the manual names."""

import sys

from workflow.bootstrap import PYTHONS, without_wheel

SYSTEMS = (
    "x86_64-pc-windows-msvc",
    "x86_64-apple-darwin",
    "aarch64-apple-darwin",
    "x86_64-manylinux_2_28",
    "aarch64-manylinux_2_34",
)


def main() -> bool:
    lacks = False
    for system in SYSTEMS:
        for python in PYTHONS:
            pin = without_wheel("uv", "--python-platform", system, "--python-version", python)
            print(f"{system}, Python {python}: {f'no wheel of {pin}' if pin else 'resolved'}")
            lacks |= bool(pin)
    return lacks


if __name__ == "__main__":
    sys.exit(main())
