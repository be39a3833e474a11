"""What users stored with a release. The fixtures were made by that release: never renew them."""

import json
import pickle
import shutil
from urllib.parse import parse_qsl

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from sipso.lessons.reader import FOLDER_VARIABLE, lesson_files, read_lesson
from tests.harness import ROOT, scene_asked_for

RELEASES = [ROOT / "tests" / "data" / f"release-{n}" for n in ("1796472", "6100825", "d61be22")]
FIRST, SECOND, _ = RELEASES
# The command that made each half-finished study, and what finishing it says.
STUDIES = {
    FIRST: (
        "study --functions f2,f5 --formula x^2+abs(y) --goal 0.001 --algorithms sipso,gpso,slpso "
        "--kc 3,adaptive --runs 3 --seed 4 --particles 20 --dimensions 2 --iterations 60 --shifted",
        "36 runs, 19 of them new",
    ),
    SECOND: (
        "study --functions f1,f8 --algorithms sipso,de,gpso:walls=bounce --runs 2 --seed 3 "
        "--vary inertia=0.4,0.9:0.4 --particles 12 --dimensions 3 --iterations 40 "
        "--speed-limit 0.3",
        "20 runs, 11 of them new",
    ),
}


def cases(file):
    """Each release's folder, with each name in this file of it and what is expected."""
    return [
        pytest.param(stored, name, expected, id=f"{stored.name} {name}")
        for stored in RELEASES
        if (stored / file).exists()
        for name, expected in json.loads((stored / file).read_text("utf-8")).items()
    ]


def state(swarm):
    return {
        "iteration": swarm.iteration,
        "evaluations": swarm.evaluations,
        "kc": swarm.kc,
        "best": repr(swarm.best_value),
        "first": swarm.positions[0, :2].tolist(),
        "last": swarm.velocities[-1, :2].tolist(),
    }


@pytest.mark.parametrize(("stored", "name", "expected"), cases("swarms.json"))
def test_a_pickled_swarm_goes_on_as_it_would_have(stored, name, expected):
    swarm = pickle.loads((stored / "swarms" / f"{name}.pickle").read_bytes())
    assert state(swarm) == expected[0]
    if name == "asked":
        swarm.tell(np.arange(12.0))
    if name in ("unasked", "asked", "slpso-told"):
        for _ in range(30):
            swarm.tell(np.abs(swarm.ask()).max(axis=1))
    else:
        swarm.step(30)
    assert state(swarm) == expected[1]
    if name in ("history", "slpso-told"):
        assert len(swarm.history) == swarm.iteration + 1
        assert swarm.history["best_value"].is_monotonic_decreasing
        assert swarm.history["diversity"].between(0.1, 100).all()
        assert swarm.history["kc"].nunique() == 1
        recorded = swarm.history["diversity_non_hubs"].notna()
        since = expected[0]["iteration"] + 1 if stored == FIRST else 0  # it kept no such column
        assert recorded.tolist() == (swarm.history.index >= since).tolist()


@pytest.mark.parametrize("stored", STUDIES, ids=lambda stored: stored.name)
def test_a_half_finished_study_resumes_to_the_same_file(stored, command, tmp_path):
    words, said = STUDIES[stored]
    folder = shutil.copytree(stored / "half-study", tmp_path / "study")
    assert said in command(*words.split(), "--out", folder).output
    assert (folder / "runs.csv").read_bytes() == (stored / "half-study-finished.csv").read_bytes()


def test_a_teachers_lessons_read_whole():
    files = lesson_files(FIRST / "lessons")
    star, race = read_lesson(files["stern-und-ring"]), read_lesson(files["a-race"])
    assert (star.title, star.answer) == ("Hilft ein Stern? Größe zählt", 1)
    assert (star.inspect, star.speed, star.view, len(star.controls)) == (2, 0.5, (2, 3), 8)
    assert star.controls["function"] == ("ackley", "sphere")
    assert star.shown == ("network", "curves", "links", "personal bests")
    assert star.text["explain"] == "Alles geht über die Mitte."
    assert "guessed: cp1252" in star.encoding_note and not race.encoding_note
    assert (race.lanes, race.same_scale) == (("gpso", "sipso:3", "sipso"), False)
    walls = read_lesson(lesson_files(SECOND / "lessons")["walls"])
    assert (walls.inspect, walls.view, walls.shown) == (3, (2, 4), ("curves", "motion"))
    assert walls.controls["inertia"] == (0.4, (0.9, 0.4)) and len(walls.controls["walls"]) == 3


@pytest.mark.parametrize(("stored", "link", "expected"), cases("links.json"))
def test_a_link_opens_the_same_runs(stored, link, expected, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(stored / "lessons"))
    path, _, query = link.partition("?")
    app = AppTest.from_file(ROOT / "app.py", default_timeout=300)
    app.switch_page("app.py" if path == "/" else f"pages{path}.py")
    app.query_params.update(dict(parse_qsl(query)))
    app.run()
    assert not app.exception and not app.error
    found = {}
    if scene := scene_asked_for(app):
        lanes = scene["lanes"]
        found["title"] = scene["title"]
        found["axes"] = [name.split(" (")[0] for name in lanes[0]["axes"]]
        found["runs"] = [[lane["label"], lane["bestValue"][-1]] for lane in lanes]
    elif path != "/paper":
        progress = app.session_state["session"].study
        found["runs"] = [[run.label, progress.found[run].best_value] for run in progress.planned]
    for run in found.get("runs", ()):  # the name of two typed rules has since come to say so
        run[0] = run[0].replace(" + hubs' rule", "")
    if "sin" in link:  # a formula's sine is the platform's, to its last bit
        found["runs"] = [[label, pytest.approx(value, 1e-12)] for label, value in found["runs"]]
    assert found == expected
