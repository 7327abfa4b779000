"""Share a folder's claims among the cores. Run as a program, this is one of the helpers.

Helpers are new processes, as Windows needs, which read the folder for themselves. They are not
started by `multiprocessing`, which would run a user's script again unless it had a guard.
"""

import contextlib
import dataclasses
import io
import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import IO, Any

from nullcline.audit.claim import Claim
from nullcline.flow.trajectories import cores
from nullcline.model.model import Model

CLAIMS_EACH = 12  # fewer do not repay a helper's start
MOST_HELPERS = 7


def _pack(result: Any, claim: Claim) -> bytes:
    """A model travels as its parameter values, since its compiled functions cannot."""

    class Packer(pickle.Pickler):
        def persistent_id(self, thing: Any) -> Any:
            if not isinstance(thing, Model):
                return None
            if dataclasses.replace(claim.model, parameters=thing.parameters) != thing:
                raise pickle.PicklingError("the model is not the claim's")
            return dict(thing.parameters)

    packed = io.BytesIO()
    Packer(packed).dump(result)
    return packed.getvalue()


def _unpack(packed: bytes, claim: Claim) -> Any:
    class Unpacker(pickle.Unpickler):
        def persistent_load(self, parameters: Any) -> Model:
            return dataclasses.replace(claim.model, parameters=parameters)

    return Unpacker(io.BytesIO(packed)).load()


def _send(message: Any, stream: IO[bytes]) -> None:
    stream.write(pickle.dumps(message))
    stream.flush()


class _Helper(threading.Thread):
    """Hands a process the last of the `waiting` claims, and files its `results`."""

    def __init__(
        self, order: Any, listed: Sequence[Claim], waiting: deque[int], results: dict[int, Any]
    ) -> None:
        super().__init__(daemon=True)
        self.order, self.listed, self.waiting, self.results = order, listed, waiting, results
        self.ready = False
        paths = os.pathsep.join(filter(None, sys.path))
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"NULLCLINE_THREADS": "1", "PYTHONPATH": paths},
        )
        self.start()

    def run(self) -> None:
        there, back = self.process.stdin, self.process.stdout
        assert there and back
        with contextlib.suppress(Exception):  # what a helper leaves undone, the main process does
            _send(self.order, there)
            self.ready = pickle.load(back) == [claim.id for claim in self.listed]
            while self.ready:
                k = self.waiting.pop()
                _send(k, there)
                if packed := pickle.load(back):
                    self.results[k] = _unpack(packed, self.listed[k])

    def stop(self) -> None:
        self.process.kill()
        self.join()
        with contextlib.suppress(OSError), self.process:
            pass


def shared_out(
    work: Callable[[Claim, Sequence[Claim]], Any],
    listed: Sequence[Claim],
    read: Callable[[], Sequence[Claim]] | None,
    report: Callable[[int], object],
) -> list[Any]:
    """`work` on each claim. Helpers get the same claims from `read`; `report` counts those done."""
    waiting, results = deque(range(len(listed))), dict[int, Any]()
    count = min(cores() - 1, len(listed) // CLAIMS_EACH, MOST_HELPERS) if read else 0

    def mine() -> Iterator[int]:
        with contextlib.suppress(IndexError):
            while True:
                yield waiting.popleft()
        for helper in (each for each in helpers if each.ready):
            helper.join()
        yield from (k for k in range(len(listed)) if k not in results)

    helpers: list[_Helper] = []
    try:
        with contextlib.suppress(OSError):  # this system starts no more processes
            helpers.extend(_Helper((work, read), listed, waiting, results) for _ in range(count))
        for k in mine():
            results[k] = work(listed[k], listed)
            report(len(results))
    finally:
        for helper in helpers:
            helper.stop()
    return [results[k] for k in range(len(listed))]


def _serve() -> None:
    orders, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # so that no library's message is taken for an answer
    work, read = pickle.load(orders)
    listed = read()
    _send([claim.id for claim in listed], answers)
    while True:
        claim, packed = listed[pickle.load(orders)], b""
        with contextlib.suppress(Exception):
            packed = _pack(work(claim, listed), claim)
        _send(packed, answers)


if __name__ == "__main__":
    _serve()
