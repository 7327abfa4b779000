"""Tables that set several cases side by side."""

from collections.abc import Mapping, Sequence

from nullcline.base.table import Table, show
from nullcline.certificates.long_run import long_run
from nullcline.fates.fates import fate
from nullcline.model.model import Model, Start
from nullcline.steady.equilibria import equilibria


def compare_equilibria(cases: Mapping[str, Model]) -> Table:
    """The equilibria of each labelled case."""
    tables = {name: equilibria(model).table() for name, model in cases.items()}
    notes = dict.fromkeys(note for table in tables.values() for note in table.notes)
    widest = max((table.columns for table in tables.values()), key=len)
    rows = [
        ["" if k else name, *[""] * (len(widest) - len(row)), *row]
        for name, table in tables.items()
        for k, row in enumerate(table.rows)
    ]
    return Table(["case", *widest], rows, notes=notes, digits=5)


def compare_fates(cases: Mapping[str, Model], starts: Sequence[Start]) -> Table:
    """The verified fate of each start in each labelled case, with equal fates in one row."""
    rows = []
    for name, model in cases.items():
        groups: dict[tuple[str, str], list[str]] = {}
        for start in starts:
            end = fate(model, start)
            point = f"({show(model.state(start).tolist())})"
            groups.setdefault((end.kind, end.describe()), []).append(point)
        for end_words, members in groups.items():
            everyone = len(members) == len(starts) > 1
            rows.append([name, "all" if everyone else " ".join(members), *end_words])
    return Table(["case", "starts", "fate", "details"], rows)


def compare_long_runs(cases: Mapping[str, Model]) -> Table:
    """The stable equilibria and the four answers of `long_run`, in each labelled case."""
    rows = []
    for name, model in cases.items():
        sinks = [
            p.name or f"({show(p.x.tolist(), 4)})"
            for p in equilibria(model)
            if p.stability == "stable"
        ]
        answers = long_run(model).answers.values()
        rows.append([name, show(sinks) or "none", *(answer.summary for answer in answers)])
    words = ["bounded", "persistent", "no cycles", "globally stable"]
    return Table(["case", "stable equilibria", *words], rows)
