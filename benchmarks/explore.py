"""Explore's map of 14 × 6 cells of 20 runs each, beside the bare engine for the same runs."""

import time

from streamlit.testing.v1 import AppTest

import sipso
from benchmarks.common import ROOT, print_machine, print_table, use_one_core
from sipso.dashboard.layout import exploring

INERTIAS, RUNS, TURNS = (0.4, 0.5, 0.6, 0.7, 0.75, 0.8), 20, 2


def bare(first: int, runs: int) -> None:
    for seed in range(first, first + runs):
        for inertia in INERTIAS:
            for kc in range(1, 15):
                sipso.Swarm("f1", kc=kc, inertia=inertia, seed=seed).step(1000)


def on_the_page(first: int, runs: int) -> None:
    """All that the server does for the page, with every redrawing."""
    app = AppTest.from_file(ROOT / "app.py", default_timeout=300)
    app.switch_page("pages/explore.py")
    against = "inertia=" + ",".join(map(str, INERTIAS))
    app.query_params.update(vary="kc=1-14", against=against, seed=str(first), runs=str(runs))
    app.run()
    assert not app.error and len(app.session_state["session"].study.found) == 84 * runs


def main() -> None:
    use_one_core()
    print_machine()
    drawn, plot = [], exploring.plot
    exploring.plot = lambda *given, **more: (plot(*given, **more), drawn.append(time.monotonic()))
    on_the_page(0, 2)  # loads and compiles
    rows = []
    for turn in range(1, TURNS + 1):  # each has seeds of its own, as runs are kept
        seconds = []
        for job in (bare, on_the_page):
            drawn.clear()
            began, start = time.monotonic(), time.process_time()
            job(100 * turn, RUNS)
            seconds.append(time.process_time() - start)
        ratio, first = seconds[1] / seconds[0], drawn[0] - began
        rows.append([*(f"{s:.1f} s" for s in seconds), f"{ratio:.2f}×", f"{first:.1f} s"])
    print_table(["the engine", "the page", "ratio", "first map after"], rows)


if __name__ == "__main__":
    main()
