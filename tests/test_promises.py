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

STORED = ROOT / "tests" / "data" / "release-1796472"
SWARMS = json.loads((STORED / "swarms.json").read_text("utf-8"))
LINKS = json.loads((STORED / "links.json").read_text("utf-8"))
STUDY = (
    "study --functions f2,f5 --formula x^2+abs(y) --goal 0.001 --algorithms sipso,gpso,slpso "
    "--kc 3,adaptive --runs 3 --seed 4 --particles 20 --dimensions 2 --iterations 60 --shifted"
)


def state(swarm):
    return {
        "iteration": swarm.iteration,
        "evaluations": swarm.evaluations,
        "kc": swarm.kc,
        "best": repr(swarm.best_value),
        "first": swarm.positions[0, :2].tolist(),
        "last": swarm.velocities[-1, :2].tolist(),
    }


@pytest.mark.parametrize("name", SWARMS)
def test_a_pickled_swarm_goes_on_as_it_would_have(name):
    swarm = pickle.loads((STORED / "swarms" / f"{name}.pickle").read_bytes())
    assert state(swarm) == SWARMS[name][0]
    if name == "asked":
        swarm.tell(np.arange(12.0))
    if name in ("unasked", "asked", "slpso-told"):
        for _ in range(30):
            swarm.tell(np.abs(swarm.ask()).max(axis=1))
    else:
        swarm.step(30)
    assert state(swarm) == SWARMS[name][1]
    if name in ("history", "slpso-told"):
        assert len(swarm.history) == swarm.iteration + 1
        assert swarm.history["best_value"].is_monotonic_decreasing
        assert swarm.history["diversity"].between(0.1, 100).all()
        assert swarm.history["kc"].nunique() == 1
        recorded = swarm.history["diversity_non_hubs"].notna()
        assert recorded.tolist() == (swarm.history.index > SWARMS[name][0]["iteration"]).tolist()


def test_a_half_finished_study_resumes_to_the_same_file(command, tmp_path):
    folder = shutil.copytree(STORED / "half-study", tmp_path / "study")
    assert "36 runs, 19 of them new" in command(*STUDY.split(), "--out", folder).output
    assert (folder / "runs.csv").read_bytes() == (STORED / "half-study-finished.csv").read_bytes()


def test_a_teachers_lessons_read_whole():
    files = lesson_files(STORED / "lessons")
    star, race = read_lesson(files["stern-und-ring"]), read_lesson(files["a-race"])
    assert (star.title, star.answer) == ("Hilft ein Stern? Größe zählt", 1)
    assert (star.inspect, star.speed, star.view, len(star.controls)) == (2, 0.5, (2, 3), 8)
    assert star.controls["function"] == ("ackley", "sphere")
    assert star.shown == ("network", "curves", "links", "personal bests")
    assert star.text["explain"] == "Alles geht über die Mitte."
    assert "guessed: cp1252" in star.doubt and not race.doubt
    assert (race.lanes, race.same_scale) == (("gpso", "sipso:3", "sipso"), False)


@pytest.mark.parametrize("link", LINKS)
def test_a_link_opens_the_same_runs(link, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(STORED / "lessons"))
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
    if "sin" in link:  # a formula's sine is the platform's, to its last bit
        found["runs"] = [[label, pytest.approx(value, 1e-12)] for label, value in found["runs"]]
    assert found == LINKS[link]
