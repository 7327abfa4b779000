"""Run the command line in this process."""

import contextlib
import io
import json
from typing import NamedTuple

from nullcline.cli import main


class Done(NamedTuple):
    code: int
    out: str
    err: str


def run(*words):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
    return Done(code, out.getvalue(), err.getvalue())


def result(*words, code=0):
    done = run(*words, "--json")
    assert done.code == code, done.err
    return json.loads(done.out)


def write_model(folder, equations, top="", **parameters):
    lines = [top, "[equations]"]
    lines += ['{} = "{}"'.format(*line.strip().split(" = ")) for line in equations.split(";")]
    lines += ["[parameters]", *(f"{name} = {value}" for name, value in parameters.items())]
    (folder / "model.toml").write_text("\n".join(lines), "utf-8")
    return folder / "model.toml"
