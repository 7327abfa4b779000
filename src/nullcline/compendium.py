"""What a notebook needs from the compendium: its paper's model, and a home for its results."""

import io
import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from nullcline import plot
from nullcline.audit.ledger import Ledger, check_claims
from nullcline.errors import InputError
from nullcline.model.formats import load
from nullcline.model.model import Model
from nullcline.studies import Study
from nullcline.table import Table, show

PREVIEW_WIDTH = 1000  # pixels, of a figure stored in a notebook


def find_root(key: str) -> Path:
    """The nearest folder, from the current one up, that holds `data/<key>` or its notebook."""
    for folder in (Path.cwd(), *Path.cwd().parents):
        if (folder / "data" / key).is_dir() or (folder / "notebooks" / f"{key}.py").exists():
            return folder
    raise InputError(f"no folder data/{key} is in {Path.cwd()} or above it")


@dataclass(frozen=True)
class Picture:
    """A saved figure, as a notebook shows it."""

    name: str
    png: bytes
    caption: str

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {"image/png": self.png}, {"image/png": {"alt": self.caption}}

    def __repr__(self) -> str:
        return f"{self.name}: {self.caption}"


class Results:
    """The folders `figures/<key>` and `results/<key>` under `output`.

    Without `output` they go to `build/preview`, so that reading a notebook alters no result.
    """

    def __init__(self, key: str, output: str | Path | None = None) -> None:
        self.key, self.root = key, find_root(key)
        self.output = Path(output) if output else self.root / "build" / "preview"

    def _path(self, folder: str, name: str) -> Path:
        path = self.output / folder / self.key / name
        path.parent.mkdir(parents=True, exist_ok=True)
        return path

    def table(self, name: str, table: Table) -> Table:
        """Save a table as CSV, and return it to be shown."""
        self._path("results", f"{name}.csv").write_text(table.csv(), "utf-8", newline="")
        return table

    def figure(self, name: str, figure: Figure, caption: str) -> Picture:
        """Save a figure as PNG and PDF with its numbers as CSV, and return it to be shown."""
        png = self._path("figures", f"{name}.png")
        plot.save(figure, png)
        plot.save(figure, png.with_suffix(".pdf"))
        self._path("results", f"{name}.csv").write_text(
            plot.data(figure).csv(8), "utf-8", newline=""
        )
        with Image.open(png) as image:
            width = round(PREVIEW_WIDTH * figure.get_figwidth() / plot.style.WIDTH)
            small = image.convert("RGB").resize((width, round(image.height * width / image.width)))
        preview = io.BytesIO()
        small.quantize(256, Image.Quantize.MAXCOVERAGE).save(preview, "png")
        return Picture(name, preview.getvalue(), caption)


class Paper(Results):
    """One paper's folder under `data/`. `overrides` replace parameter values in every scenario."""

    def __init__(
        self,
        key: str,
        output: str | Path | None = None,
        overrides: Mapping[str, object] | None = None,
    ) -> None:
        super().__init__(key, output)
        self.folder = self.root / "data" / key
        self.overrides = dict(overrides or {})
        self.model = load(self.folder / "model.toml").at(**self.overrides)
        if self.overrides:
            print(f"Rerun with {show(self.overrides)}. The prose describes the paper's own values.")

    def study(self, name: str) -> Any:
        """A result declared in `studies.toml`: the pipeline's if current, else computed now."""
        resolution = int(os.environ.get("NULLCLINE_RESOLUTION", "1"))
        study = Study.read(self.root, self.key, name, resolution, self.overrides)
        stored = study.stored(study.path)
        return study.compute() if stored is None else stored

    def ledger(self) -> Ledger:
        """Judge the paper's claims, at the paper's own values, and save the rows."""
        found = check_claims(self.folder)
        self.table("ledger", found.records())
        return found

    def scenario(self, name: str) -> Model:
        return self.model.scenario(name).at(**self.overrides)
