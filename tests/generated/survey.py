"""Try the laws on many generated models, on every core, and list all that break one.

./run python tests/generated/survey.py MODELS SEED [LAW ...]
"""

import os
import signal
import sys
import time
import traceback
import warnings
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path

os.environ.update(NULLCLINE_DEBUG="1", NULLCLINE_THREADS="1", OPENBLAS_NUM_THREADS="1")
sys.path.append(str(Path(__file__).parents[1]))

from hypothesis import given, seed, settings  # noqa: E402
from laws import LAWS  # noqa: E402
from parts import QUICK, pairs  # noqa: E402

SECONDS = 15
SPARE = 10  # Hypothesis follows a model with small variations of it, so most of those are left out


def drawn(count, number):
    different = {}

    @seed(number)
    @settings(QUICK, max_examples=SPARE * count, derandomize=False)
    @given(pairs())
    def draw(pair):
        different.setdefault(repr((pair[0].equations, pair[0].parameters)), pair)

    draw()
    listed = list(different.values())
    return [listed[k * len(listed) // count] for k in range(count)]


class Slow(BaseException):
    pass


def _give_up(*_):
    raise Slow


@contextmanager
def patience():
    """Where the system has timers, a law is given up after `SECONDS` of processor time."""
    if not hasattr(signal, "SIGPROF"):
        yield
        return
    signal.signal(signal.SIGPROF, _give_up)
    signal.setitimer(signal.ITIMER_PROF, SECONDS)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)


def outcomes(laws, pair):
    """For each law: its name, what it met, its seconds, and how it broke if it did."""
    results = []
    for law in laws:
        began, fault = time.process_time(), ""
        try:
            with warnings.catch_warnings(action="error"), patience():
                word = law(*pair)
        except (Exception, Slow) as error:
            where = traceback.extract_tb(error.__traceback__)[-1]
            word = "SLOW" if isinstance(error, Slow) else "BROKEN"
            fault = f"{error!r:.200} at {Path(where.filename).name}:{where.lineno}"
        results.append((law.__name__, word, time.process_time() - began, fault))
    return results


def main(count, number, *chosen):
    laws = [law for law in LAWS if law.__name__ in chosen or not chosen]
    models, words, seconds = drawn(int(count), int(number)), Counter(), Counter()
    with ProcessPoolExecutor() as pool:
        for (web, twin), results in zip(models, pool.map(partial(outcomes, laws), models)):
            for law, word, spent, fault in results:
                words[law, word] += 1
                seconds[law] += spent
                if fault:
                    recipe = list(twin.names.values()), twin.order, twin.units, twin.clock
                    case = web.equations, web.parameters, web.start, web.varied
                    print(f"{law}: {fault}\n    Web{case}\n    twin{recipe}", flush=True)
    for law, spent in seconds.items():
        met = ", ".join(f"{n} {word}" for (own, word), n in words.most_common() if own == law)
        print(f"{law} ({spent:.0f} s): {met}")
    return any(word == "BROKEN" for _, word in words)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
