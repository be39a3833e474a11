"""A progress bar on one line of plain text, which terminals and notebooks both redraw."""

import math
import time

from sipso.optimize.search import Search

_WIDTH = 20
_PAUSE = 0.2  # seconds between drawings


class Progress:
    def __init__(self, search: Search) -> None:
        self._search, self._drawn, self._length = search, -math.inf, 0

    def update(self) -> None:
        if time.monotonic() - self._drawn >= _PAUSE:
            self.draw()

    def draw(self, note: str = "", end: str = "") -> None:
        search, trials = self._search, self._search.trials
        share = min(1, max((search.nit + 1) / (search.maxiter + 1), trials.tried / search.budget))
        best = f"best {trials.fun:.6g}" if trials.feasible else "nothing feasible"
        bar = ("#" * int(share * _WIDTH)).ljust(_WIDTH, ".")
        line = f"[{bar}] {int(100 * share):3}%  {trials.nfev:,} evaluations  {best}  {note}"
        print(f"\r{line.rstrip():{self._length}}", end=end, flush=True)
        self._drawn, self._length = time.monotonic(), len(line.rstrip())
