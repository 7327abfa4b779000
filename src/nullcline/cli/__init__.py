"""The `nullcline` command. Nothing numerical is imported until the arguments are read."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Sequence

from nullcline.audit import guard
from nullcline.base.errors import InputError
from nullcline.cli.arguments import parser

BAD_INPUT, FAULT, INTERRUPTED = 2, 3, 130
LONGEST_MESSAGE = 2000  # characters in a line, since a message may quote its input


def _run(options: Namespace) -> int:
    if options.command == "new":
        from nullcline.cli.new import new

        return new(options.name, options.source, options.system)
    from nullcline.cli import commands

    return int(getattr(commands, options.command.replace("-", "_"))(options) or 0)


def main(words: Sequence[str] | None = None) -> int:
    """Run the command in `words`, by default the process's own, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = parser().parse_args(words)
    # Our matrices are tiny, and a pool of threads for them only slows the start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        with guard.quiet():
            return _run(options)
    except InputError as error:
        for line in getattr(error, "lines", [str(error)]):
            message = "".join(
                c if c.isprintable() else repr(c)[1:-1] for c in line[:LONGEST_MESSAGE]
            )
            print(f"nullcline: {message}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        if guard.debugging():
            raise
        # Python's own exit code, 1, would read as a refuted claim.
        print(
            f"nullcline: this could not be computed, and the fault is ours: {error!r:.300}\n"
            "Nothing was decided. Set NULLCLINE_DEBUG=1 for details to report.",
            file=sys.stderr,
        )
        return FAULT
