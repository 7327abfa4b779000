"""What each command does. A function's return value is the exit status."""

import json
import math
import re
import shutil
import sys
import textwrap
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import nullcline as nc
from nullcline.base.errors import InputError, place
from nullcline.base.output import check_free, new_file
from nullcline.base.table import Phrase, Table, show
from nullcline.model import files, names
from nullcline.model.field import Array
from nullcline.model.model import Model

PICTURES = (".png", ".pdf", ".svg")
PADDING = 1.1  # keeps a start off a portrait's edge
WIDEST_TEXT = 110  # columns; longer lines are hard to read


def _pairs(items: Sequence[str], form: str = "NAME=VALUE") -> dict[str, str]:
    pairs: dict[str, str] = {}
    for item in items:
        name, equals, value = item.partition("=")
        if not (equals and value.strip()):
            raise InputError(f"write {form}, with a point for decimals, not {item!r}")
        pairs[names.declare(name, pairs)] = value
    return pairs


def _ranges(items: Sequence[str]) -> dict[str, list[str]]:
    ranges = {name: text.split(":") for name, text in _pairs(items, "NAME=LOW:HIGH").items()}
    if any(len(ends) != 2 for ends in ranges.values()):
        raise InputError("write NAME=LOW:HIGH")
    return ranges


def _remark(path: Path, remarks: Sequence[str]) -> None:
    for remark in remarks:
        print(show(f"nullcline: {path}: {remark}"), file=sys.stderr)


def _check_output(path: Path | None, endings: Sequence[str], force: bool) -> None:
    """Before any work is done."""
    if path and endings and path.suffix.lower() not in endings:
        raise InputError(f"{path}: the file must end in {', '.join(endings)}")
    if path:
        check_free(path, force)


@contextmanager
def _opened(options: Namespace) -> Iterator[Model]:
    """The model at the options' values. Errors in the block name its file."""
    _check_output(getattr(options, "plot", None), PICTURES, options.force)
    _check_output(getattr(options, "output", None), (), options.force)
    model = nc.load(options.model, domain=options.domain)
    _remark(options.model, model.remarks)
    with place(options.model):
        model = model.scenario(options.scenario) if options.scenario else model
        with place("--set"):
            model = model.at(**_pairs(options.set))
        yield model


def _starts(model: Model, options: Namespace) -> list[Array]:
    with place("--from"):
        tables = (_pairs(re.split(r"[,;]", text)) for text in options.starts)
        return [model.state({k: float(files.number(v)) for k, v in t.items()}) for t in tables]


def _start(model: Model, options: Namespace) -> Array:
    if len(options.starts) > 1 or not (options.starts or model.start):
        raise InputError(
            f"give one start, as in --from {','.join(f'{x}=1' for x in model.variables)}"
        )
    if options.starts:
        return _starts(model, options)[0]
    return model.state({k: float(v) for k, v in model.start.items()})


def _finite(value: Any) -> Any:
    """JSON has no infinity or NaN."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def _print(options: Namespace, data: dict[str, Any], text: object) -> None:
    print(json.dumps(_finite(data)) if options.json else text)


def _filled(text: str, indent: str = "") -> str:
    width = min(shutil.get_terminal_size().columns, WIDEST_TEXT)
    return textwrap.fill(text, width, initial_indent=indent, subsequent_indent="    ")


def _draw(options: Namespace, make: Callable[[Any], Any]) -> None:
    if options.plot:
        from nullcline import plot
        from nullcline.report import pictures

        figure = make(pictures)
        with new_file(options.plot, options.force) as draft:
            plot.save(figure, draft)


def equilibria(options: Namespace) -> None:
    with _opened(options) as model:
        rests = nc.equilibria(model)
        proof = "\nThis list is proved complete." if rests.complete else ""
        _print(options, rests.json(), f"{rests}{proof}")
        _draw(options, lambda pictures: pictures.rest(model))


def bifurcations(options: Namespace) -> None:
    with _opened(options) as model:
        with place("--vary"):
            vary = _ranges(options.vary)
        diagram = nc.bifurcations(model, vary, cycles=options.cycles)
        proof = "\nNo bifurcation of an equilibrium is missing." if diagram.complete else ""
        _print(options, diagram.json(), f"{diagram}{proof}")
        _draw(options, lambda pictures: pictures.diagram(model, diagram))


def fate(options: Namespace) -> None:
    with _opened(options) as model:
        start = _start(model, options)
        end = nc.fate(model, start)
        _print(options, end.json(), f"{end}\n\n{end.spectrum}" if end.spectrum else end)
        _draw(options, lambda pictures: pictures.orbits(model, [start]))


def long_run(options: Namespace) -> None:
    with _opened(options) as model:
        answers = nc.long_run(model)
        blocks = (
            f"{word}: {summary}\n{_filled(show(grounds), '    ')}"
            for word, summary, grounds in answers.table().rows
        )
        _print(options, answers.json(), "\n\n".join(blocks))
        starts = [answer.start for answer in answers.answers.values() if answer.start]
        _draw(options, lambda pictures: pictures.orbits(model, starts[::-1]))


def simulate(options: Namespace) -> None:
    with _opened(options) as model:
        start = _start(model, options)
        run = nc.simulate(model, start, options.until, samples=options.samples)
        _remark(options.model, [run.stopped] if run.stopped else [])
        clock = "t" if "t" not in model.variables else "_t"
        text = Table(
            [clock, *model.variables],
            ([t, *x] for t, x in zip(run.times.tolist(), run.states.tolist())),
        ).csv(12)
        if options.output:
            with new_file(options.output, options.force) as draft:
                draft.write_text(text, "utf-8", newline="")
        data = {
            "times": run.times.tolist(),
            "states": {x: run[x].tolist() for x in model.variables},
            "stopped": run.stopped,
        }
        _print(options, data, run if options.output else text.rstrip("\n"))
        _draw(options, lambda pictures: pictures.orbits(model, [start], options.until))


def _limits(model: Model, starts: Sequence[Array], given: Sequence[str]) -> Array:
    """The model's usual window, widened to hold the starts, except where a range is `given`."""
    from nullcline.fates.window import window

    box = window(model).limits
    for start in starts:
        box[:, 0] = box[:, 0].clip(max=PADDING * start)
        box[:, 1] = box[:, 1].clip(min=PADDING * start)
    with place("--limits"):
        for name, ends in _ranges(given).items():
            span = [float(files.number(end)) for end in ends]
            box[model.variables.index(names.resolve(name, model.variables, "variable"))] = span
    return box


def portrait(options: Namespace) -> None:
    from nullcline import plot

    with _opened(options) as model:
        starts = _starts(model, options)
        box = _limits(model, starts, options.limits)
        plane = nc.phase_plane(
            model, starts or None, options.until, limits=box.tolist(), log=options.log
        )
        figure, (ax,) = plot.panels([""], height=4.2, width=5.4)
        plot.portrait(ax, plane)
        _draw(options, lambda _: figure)
        _print(options, plane.equilibria.json(), plane.equilibria)


def convert(options: Namespace) -> None:
    with _opened(options) as model:
        remarks = nc.save(model, options.output, overwrite=options.force)
    _remark(options.output, remarks)
    _print(
        options,
        {"written": str(options.output), "remarks": [*model.remarks, *remarks]},
        f"wrote {options.output}",
    )


def _readable(ledger: Any) -> str:
    """A line for each claim, then the grounds for those that are not confirmed."""
    rows = [
        [
            row.id,
            " ".join(filter(None, [row.verdict, row.effect and f"({row.effect})"])),
            row.support,
            row.claim.text("where")[:40],
        ]
        for row in ledger
    ]
    parts = [repr(Table(["id", "verdict", "evidence", "where"], rows))]
    for row in ledger.only("refuted", "undecided", "approximate"):
        claim = show(f"{row.id}: {row.verdict}. {row.claim.text('says')}")
        grounds = show(Phrase(row.details()))
        parts.append(f"{_filled(claim)}\n{_filled(grounds, '    ')}")
    return "\n\n".join([*parts, repr(ledger.summary())])


def audit(options: Namespace) -> int:
    _check_output(options.report, (".html", ".htm", ".md"), options.force)
    under = "data" / options.folder
    folder = under if under.is_dir() and not options.folder.is_dir() else options.folder
    with place("--set"):
        values = _pairs(options.set)
    ledger = nc.check_claims(folder, values, explain=options.explain)
    _print(options, ledger.json(), _readable(ledger))
    if options.report:
        from nullcline.report.document import report

        text = report(ledger, options.report.suffix)
        with new_file(options.report, options.force) as draft:
            draft.write_text(text, "utf-8", newline="")
    return 1 if len(ledger.only("refuted")) else 0
