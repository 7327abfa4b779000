"""Make the built notebooks and verdicts the reviewed ones."""

from workflow import ledger, manifest
from workflow.layout import NOTEBOOKS, ROOT, executed


def main() -> None:
    for key in NOTEBOOKS:
        built, stored = (ROOT / executed(key)).read_bytes(), ROOT / "notebooks" / f"{key}.ipynb"
        if not stored.exists() or stored.read_bytes() != built:
            stored.write_bytes(built)
            print(f"accepted notebooks/{key}.ipynb")
    ledger.accept()
    if manifest.PATH.exists():
        manifest.PATH.write_text(manifest.text(), "utf-8", newline="")


if __name__ == "__main__":
    main()
