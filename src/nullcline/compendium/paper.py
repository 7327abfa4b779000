"""What a notebook needs from the compendium: its paper's model, and a home for its results."""

import io
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from PIL import Image

from nullcline import plot
from nullcline.audit import claims
from nullcline.audit.claims import Claim
from nullcline.audit.ledger import Ledger, check_claims
from nullcline.base.errors import InputError
from nullcline.base.table import Table, show
from nullcline.compendium.studies import Study
from nullcline.formats.storage import load
from nullcline.model import names
from nullcline.model.model import Model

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

    def _ipython_display_(self) -> None:
        """A notebook shows one form of an output, so the caption is an output of its own."""
        from IPython.display import display

        number = re.fullmatch(r"fig(\d+)", self.name)
        title = f"Figure {number[1]}" if number else "Our figure"
        words = f"**{title}.** {self.caption}"
        picture, metadata = self._repr_mimebundle_()
        display(picture | {"text/plain": repr(self)}, metadata=metadata, raw=True)
        display({"text/markdown": words, "text/plain": self.caption}, raw=True)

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
        """Judge the paper's claims, at its own values, explain what fails, and save the rows."""
        ledger = check_claims(self.folder, explain=True)
        self.table("ledger", ledger.records())
        return ledger

    @cached_property
    def _claims(self) -> dict[str, Claim]:
        return {claim.id: claim for claim in claims.read(self.folder / "claims.toml", self.model)}

    def printed(self, *ids: str) -> list[dict[str, float]]:
        """The point that each of these claims prints, by coordinate, for `plot.printed`."""
        known = self._claims
        for id in ids:
            if id not in known:
                raise names.unknown(id, known, "claim")
        return [point for id in ids for point in known[id].points()]

    def scenario(self, name: str) -> Model:
        """The model at a named scenario's values, and then at the overrides."""
        return self.model.scenario(name).at(**self.overrides)
