"""Run the benchmarks and print their tables."""

import argparse
import importlib
import re

from workflow.layout import ROOT

BENCHMARKS = {
    "batches": "batches.run",
    "continuation": "continuation.run",
    "basins": "basins.run",
    "cycle-basins": "basins.with_a_cycle",
    "generated": "generated.run",
    "starts": "processes.diagram",
    "audits": "processes.audits",
    "builds": "processes.builds",
    "sizes": "growth.sizes",
    "species": "growth.species",
}
PAGE = ROOT / "docs" / "benchmarks.md"


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--only", nargs="+", choices=BENCHMARKS, default=list(BENCHMARKS))
    parser.add_argument("--write", action="store_true", help="put the tables in docs/benchmarks.md")
    options = parser.parse_args()
    for name in options.only:
        module, function = BENCHMARKS[name].split(".")
        table = getattr(importlib.import_module(f"benchmarks.{module}"), function)()
        print(f"{name}\n{table}\n", flush=True)
        if options.write:
            before, _, after = re.split(
                rf"(?s)(?<=<!-- {name} -->\n)(.*?)(?=<!-- end -->)",
                PAGE.read_text("utf-8"),
                maxsplit=1,
            )
            PAGE.write_text(f"{before}{table._repr_markdown_()}\n{after}", "utf-8")


if __name__ == "__main__":
    main()
