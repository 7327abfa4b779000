"""The commands' arguments and help."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

_STATUS = (
    "Exit status: 0 on success, 1 if audit refutes a claim, 2 for bad input, 3 for a fault of ours."
)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"nullcline {version('nullcline')}")
        parser.exit()


def _command(commands: Any, name: str, purpose: str, example: str, *shared: str) -> Any:
    """Add a command with the `shared` groups of arguments, and return its `add_argument`."""
    sub = commands.add_parser(
        name,
        help=purpose,
        description=purpose[0].upper() + purpose[1:] + ".",
        epilog=f"example:\n  nullcline {name} {example}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = sub.add_argument
    if "model" in shared:
        add("model", type=Path, metavar="MODEL", help="a .toml, .ode or SBML (.xml) file")
        add("--scenario", metavar="NAME", help="take parameter values from this scenario")
        add("--domain", choices=("nonnegative", "real"), help="in place of the file's domain")
    if name != "new":
        add(
            "--set",
            action="append",
            default=[],
            metavar="NAME=VALUE",
            help="change a parameter; may repeat",
        )
        add("--json", action="store_true", help="print one JSON object in place of a table")
        add("--force", action="store_true", help="replace an output file that exists")
    if "from" in shared:
        add(
            "--from",
            dest="starts",
            action="append",
            default=[],
            metavar="X=0.3,Y=0.4",
            help="the start; by default the model's [start]",
        )
    if "plot" in shared:
        add("--plot", type=Path, metavar="FILE", help="also draw a .png, .pdf or .svg")
    return add


def _add_analyses(command: Callable[..., Any]) -> None:
    """The commands that compute a model's dynamics."""
    command(
        "equilibria",
        "list every equilibrium with its eigenvalues and type",
        "model.toml --set sigma=0.3",
        "model",
        "plot",
    )
    add = command(
        "bifurcations",
        "list the bifurcations along one parameter, or in two",
        "model.toml --vary sigma=0.1:0.5 --cycles --plot diagram.png",
        "model",
        "plot",
    )
    add(
        "--vary",
        action="append",
        required=True,
        metavar="NAME=LOW:HIGH",
        help="give it once or twice",
    )
    add("--cycles", action="store_true", help="also follow the cycles and their bifurcations")
    command(
        "fate",
        "find where a start ends: an equilibrium, a cycle, chaos or infinity",
        "model.toml --from X=0.3,Y=0.4",
        "model",
        "from",
        "plot",
    )
    command(
        "long-run",
        "prove or refute that orbits are bounded, persist, have no cycle and share one end",
        "model.toml --set sigma=0.3 --plot witness.png",
        "model",
        "plot",
    )
    add = command(
        "simulate",
        "write a trajectory as CSV",
        "model.toml --from X=0.3,Y=0.4 --until 500 --output run.csv",
        "model",
        "from",
        "plot",
    )
    add("--until", type=float, required=True, metavar="TIME", help="the last time")
    add("--samples", type=int, default=1001, metavar="N", help="how many rows (default: 1001)")
    add("-o", "--output", type=Path, metavar="FILE", help="by default, standard output")
    add = command(
        "portrait",
        "draw the phase portrait of two variables",
        "model.toml --from X=0.3,Y=0.4 --from X=0.9,Y=0.1 --plot portrait.png",
        "model",
        "from",
    )
    add(
        "--plot",
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="FILE",
        help="a .png, .pdf or .svg",
    )
    add("--until", type=float, metavar="TIME", help="how long to follow each start")
    add(
        "--limits",
        action="append",
        default=[],
        metavar="NAME=LOW:HIGH",
        help="an axis's range; may repeat",
    )
    add(
        "--log",
        choices=("x", "y", "xy"),
        default="",
        help="which axes are logarithmic; needs --limits",
    )


def _add_paperwork(command: Callable[..., Any]) -> None:
    """The commands that check, convert and start a paper's files."""
    add = command(
        "audit",
        "judge each claim in a folder's claims.toml against its model.toml",
        "data/mypaper --report report.html",
    )
    add("folder", type=Path, metavar="FOLDER", help="the folder, or its name under data/")
    add(
        "--explain",
        action="store_true",
        help="look for the one small change that would make each refuted claim true",
    )
    add("--report", type=Path, metavar="FILE", help="also write a self-contained .html or .md")
    add = command("convert", "write a model in another format", "model.ode model.toml", "model")
    add("output", type=Path, metavar="OUTPUT", help="ending in .toml, .ode, .xml or .sbml")
    add = command(
        "new", "start a paper: data/NAME/ and a paired notebook, which run as they are", "mypaper"
    )
    add("name", metavar="NAME", help="letters, digits, - and _, such as smith2027")
    add("--from", dest="source", type=Path, metavar="FILE.tex", help="take the equations from it")
    add("--system", type=int, default=1, metavar="N", help="which of the file's systems to take")


def parser() -> argparse.ArgumentParser:
    """The parser of the whole command line."""
    top = argparse.ArgumentParser(
        prog="nullcline",
        description="Recompute a model's dynamics, and check what a paper claims about it.",
        epilog=f"Start with: nullcline new mypaper, then: nullcline audit data/mypaper. {_STATUS}",
    )
    top.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = top.add_subparsers(dest="command", required=True, metavar="COMMAND")
    command = partial(_command, commands)
    _add_analyses(command)
    _add_paperwork(command)
    return top
