"""The run that a class scores is the one on the student's page, and the one that its link opens."""

import random
from urllib.parse import parse_qsl, urlencode, urljoin, urlsplit

import pytest

from sipso.classroom import results, scoring
from sipso.classroom.records import CHALLENGE, POOL
from sipso.classroom.rehearsal import made_up_run
from sipso.classroom.topics import address_of, challenge_of, lesson_topic, link_topic, read_answer
from sipso.dashboard.layout.state import read_page
from sipso.lessons.judge import _links, _other_changes
from sipso.lessons.reader import lesson_files, read_lessons
from sipso.runs.labels import run_labels
from sipso.runs.options import OPTIONS
from sipso.views.player.spec import SceneSpec
from tests.classroom.driver import ROOT, TINY, lesson_text


def page_at(link):
    """The page that the dashboard shows at this address, which must give no notice."""
    parts = urlsplit(urljoin(ROOT, link))
    name = parts.path.rpartition("/")[2] or "playground"
    params = dict(parse_qsl(parts.query, keep_blank_values=True))
    page = read_page(name, params, lessons=read_lessons()[0])
    assert not page.notices
    return page


def sent_from(page):
    return f"/base/{page.page.replace('playground', '')}?{urlencode(page.address)}"


@pytest.mark.parametrize("slug", lesson_files())
def test_each_lesson_in_a_class(slug):
    topic = lesson_topic(slug)
    edits = [{}, {"seed": "4321", "step": "watch", "guess": "2"}, {"inertia": "0.5"}]
    edits += [{name: value} for name, values in topic.controls.items() for value in values]
    edits += [{"kc": kc} for kc in ("2", "auto", "adaptive") if "kc" in topic.controls]
    for edit in edits:
        page = page_at(address_of(topic, edit))
        for sent in (sent_from(page), address_of(topic, edit)):
            run = read_answer(topic, sent)
            assert SceneSpec.read(run) == page.spec == page_at(address_of(topic, run)).spec
    made_up = made_up_run(topic, CHALLENGE if topic.challenge else POOL, 4321, random.Random(1))
    spec = SceneSpec.read(made_up)
    if topic.challenge:
        challenge = challenge_of(topic)
        assert _other_changes(challenge, spec.settings) == _links(challenge, spec.settings)[1] == []
    else:
        short = made_up | {"iterations": "3"}
        names = results._labels(scoring.score(topic, POOL, short)["dots"])
        assert names == run_labels(spec.runs)


@pytest.mark.parametrize(
    "link",
    [
        "http://lab.test/base/?kc=400&switch=5:2",
        "http://lab.test/base/race",
        "/race?lanes=own,sipso&rule=v%3Dg-x&kc=8",
        "/race?lanes=sipso,gpso&algorithm=gpso&kc=8",
        "/lessons?lesson=finding-kc&kc=3&step=watch",
    ],
)
def test_a_pasted_link_is_read_as_its_page_reads_it(link):
    topic = link_topic(link)
    params = dict(parse_qsl(urlsplit(address_of(topic)).query))
    page = read_page(topic.page or "playground", params)
    for sent in (sent_from(page), address_of(topic)):
        run = read_answer(topic, sent)
        assert SceneSpec.read(run) == page.spec == page_at(address_of(topic, run)).spec
    assert SceneSpec.read(topic.params).within_network().runs == page.spec.runs


def test_a_setting_put_back_to_its_default_stays_so_in_the_link(lab, own_lessons):
    own_lessons(mine=lesson_text("Mine", f"/?{TINY}&inertia=0.9"))
    (key,), pool = lab.seats(1), lab.pool(lesson="mine")
    lab.add_dot(key, pool, "mine", inertia=OPTIONS["inertia"].default, dimensions=30, lanes="a,b")
    run = page_at(lab.row(key)["Mine: pool, links"]).settings
    assert (run.inertia, run.size) == (OPTIONS["inertia"].default, 30)


def test_a_lesson_that_is_edited_or_removed_keeps_its_marks_and_links(lab, own_lessons):
    line = "challenge: change kc; steps at most 40"
    folder = own_lessons(mine=lesson_text("Mine", f"/?{TINY}&inertia=0.6", line))
    (early, late), activity = lab.seats(2), lab.challenge("mine")
    page = page_at("lessons?lesson=mine&kc=2")
    lab.send(early, activity=activity, address=sent_from(page))
    own_lessons(mine=lesson_text("Mine", f"/?{TINY}&c1=1", line))
    edited = page_at("lessons?lesson=mine&kc=2")
    lab.send(late, activity=activity, address=sent_from(edited))
    lab.settle()
    assert "Inertia" in lab.state(late)["challenges"][0]["entry"]["sentence"]
    for _ in range(2):
        rows = [lab.row(early), lab.row(late)]
        assert [page_at(row["Mine, link"]).spec for row in rows] == [page.spec, edited.spec]
        assert [row["Mine, verdict"] for row in rows] == ["Solved", "Does not count"]
        (folder / "mine.md").unlink(missing_ok=True)
    lab.close(activity=activity)
    assert [entry.get("place") for entry in lab.settle()["entries"]] == [1, None]
