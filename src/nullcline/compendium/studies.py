"""Long computations that a paper declares in `studies.toml`, so that they are jobs of their own."""

import hashlib
import inspect
import pickle
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path
from typing import Any

from nullcline.base.errors import InputError, place
from nullcline.diagrams.bifurcations import bifurcations
from nullcline.diagrams.maps import attractor_map
from nullcline.fates.basins import basins
from nullcline.fates.orbit_diagram import orbit_diagram
from nullcline.flow.integrate import choose
from nullcline.formats import storage
from nullcline.model import files, names
from nullcline.model.model import Model

METHODS: dict[str, Callable[..., Any]] = {
    method.__name__: method for method in (bifurcations, attractor_map, basins, orbit_diagram)
}


def _floats(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _floats(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_floats(item) for item in value]
    return float(value) if isinstance(value, Decimal) else value


@dataclass(frozen=True)
class Study:
    """A call of one of `METHODS`. Its result is kept in `path`, with a mark of its origin."""

    model: Model
    method: Callable[..., Any]
    options: dict[str, Any]
    path: Path

    @classmethod
    def read(
        cls, root: Path, key: str, name: str, resolution: int, overrides: dict[str, object]
    ) -> "Study":
        folder = root / "data" / key
        source, model = folder / "studies.toml", storage.load(folder / "model.toml")
        with place(source):
            declared = files.read_toml(source)
            options = dict(files.table(declared[names.resolve(name, declared, "study")]))
        with place(f"{source}: [{name}]"):
            method = METHODS[names.resolve(str(options.pop("method", "")), METHODS, "method")]
            accepted = inspect.signature(method).parameters
            files.table(options, ["scenario", "set", *list(accepted)[1:]])
            for needed in list(accepted.values())[1:]:
                if needed.default is needed.empty and needed.name not in options:
                    raise InputError(f"{needed.name} is missing")
            model = model.scenario(options.pop("scenario")) if "scenario" in options else model
            model = model.at(**files.table(options.pop("set", {}))).at(**overrides)
        if "part" in accepted:
            options["cells"] = resolution * options.get("cells", accepted["cells"].default)
        path = root / "build" / "studies" / key / f"{name}.pickle"
        return cls(model, method, _floats(options), path)

    def mark(self) -> bytes:
        """A digest of the model, the options, the backend and the package's source."""
        model = self.model
        facts = model.field, model.domain, model.parameters, model.named, model.start
        origin = (*facts, self.method.__name__), self.options, choose()
        digest = hashlib.sha256(repr(origin).encode())
        for path in sorted(Path(__file__).parents[1].rglob("*.py")):
            digest.update(path.read_bytes())
        return digest.digest()

    def compute(self, **more: Any) -> Any:
        return self.method(self.model, **self.options, **more)

    def store(self, result: Any, path: Path) -> None:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")
        draft.write_bytes(self.mark() + pickle.dumps(result))
        draft.replace(path)

    def stored(self, path: Path) -> Any:
        """The result in `path`, or None if there is none or it is out of date."""
        mark, data = self.mark(), path.read_bytes() if path.exists() else b""
        return pickle.loads(data[len(mark) :]) if data.startswith(mark) else None
