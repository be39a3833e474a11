"""The shipped challenges, the judge, and the line that sets a challenge."""

import json
import re
from itertools import combinations
from urllib.parse import parse_qsl

import numpy as np
import pytest

from sipso.dashboard.layout.state import read_page
from sipso.dashboard.server.parts import read_request
from sipso.engine.typed.examples import EXAMPLES, PAPER_HUB_RULE, PAPER_RULE
from sipso.errors import InputError
from sipso.lessons.export import lesson_pages
from sipso.lessons.judge import FRESH, fresh_seeds
from sipso.lessons.reader import read_lessons
from sipso.networks.network import Network
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run
from sipso.views.player.score import SEEDS, too_long, trials
from tests.test_lessons import own_lesson

LESSONS = {lesson.slug: lesson for lesson in read_lessons()[0]}
SIX, THREE = LESSONS["six-links"], LESSONS["cut-off-three"]
HUB = [(0, node) for node in (3, 6, 9, 11, 14, 17)]
SHORT = [(node, node + 2) for node in range(0, 18, 3)]
ACROSS = [(node, node + 10) for node in (0, 2, 3, 5, 7, 8)]
DEGREES = THREE.challenge.start.make_network().degrees
LARGEST = np.argsort(-DEGREES, kind="stable")


def opened(lesson, **words):
    """The verdict that a link gets, by the way that a page takes."""
    state = read_page("lessons", {name: str(w) for name, w in words.items()}, lessons=(lesson,))
    assert not state.notices
    ask = state.spec.request() | lesson.look(False)["challenge"]["request"]
    data = read_request("verdict", json.dumps(ask).encode())()
    return json.loads(data[4 : 4 + int.from_bytes(data[:4], "little")])


def figures(answer):
    return [check["figure"] for check in answer["checks"]]


def fixed(lesson, **words):
    return float(figures(opened(lesson, **words))[-2].replace("−", "-"))


def edited(lesson, add=(), cut=(), alone=()):
    start = lesson.challenge.start.make_network()
    kept = [pair for pair in map(tuple, start.edges) if pair not in cut and not {*pair} & {*alone}]
    return Network.from_pairs(start.size, [*kept, *add]).to_text()


@pytest.mark.parametrize(
    ("links", "verdict", "steps"),
    [
        ([], "short", 203),
        (SHORT, "short", 190.5),
        (ACROSS, "short", 180),
        (list(combinations(range(5), 2)), "short", 195.5),
        (HUB, "solved", 156),
    ],
)
def test_six_links_solve_it_at_one_particle(links, verdict, steps):
    answer = opened(SIX, network=edited(SIX, links))
    assert (answer["verdict"], float(figures(answer)[1])) == (verdict, steps)


def test_nearly_any_hub_passes_and_random_links_seldom_do():
    rng = np.random.default_rng(1)
    free = [(a, b) for a, b in combinations(range(20), 2) if b - a not in (1, 19)]

    def share(pools):
        answers = [edited(SIX, rng.choice(pool, 6, replace=False)) for pool in pools]
        return np.mean([opened(SIX, network=one)["verdict"] == "solved" for one in answers])

    assert share([[pair for pair in free if hub in pair] for hub in range(20)]) >= 0.9
    assert share([free] * 60) <= 0.05


def test_moving_kc_shows_that_the_gain_came_from_the_hubs_rule():
    answer = opened(SIX, network=edited(SIX, HUB), kc=8)
    assert figures(answer) == ["6 of 6", "181.5", "–"]
    assert answer["sentence"] == "Hub threshold kc must stay 5."


@pytest.mark.parametrize(
    ("alone", "verdict", "steps"),
    [
        ([], "short", 265.5),
        (LARGEST[-3:], "short", 262),
        (LARGEST[:2], "short", 318),
        (LARGEST[3:6], "short", 294),
        (LARGEST[:3], "solved", 342),
    ],
)
def test_cutting_off_the_largest_hubs_solves_it(alone, verdict, steps):
    answer = opened(THREE, network=edited(THREE, alone=alone))
    assert (answer["verdict"], figures(answer)[:2]) == (verdict, [f"{len(alone)} of 3", f"{steps}"])


def test_what_the_lesson_says_of_accidents_and_of_hubs():
    rng = np.random.default_rng(1)
    picks = [rng.choice(50, 3, replace=False) for _ in range(25)]
    steps = [fixed(THREE, network=edited(THREE, alone=pick)) for pick in picks]
    assert 0 < np.median(steps) - fixed(THREE) < 8 and max(steps) < THREE.challenge.bar
    left = Network.from_text(edited(THREE, alone=LARGEST[:3])).degrees
    assert left.sum() < 2 / 3 * DEGREES.sum() and np.median(DEGREES) <= 3
    assert [(DEGREES > 5).sum(), (left > 5).sum(), (left == 0).sum()] == [9, 4, 5]
    assert fixed(THREE, kc=14) > 342


BEAT = LESSONS["beat-the-textbook"]
TEXTBOOK = BEAT.params["rule"]
NOISE, THIRD_PULL, GENTLE = re.findall(
    "`(.*)`", BEAT.text["watch"] + BEAT.text["explain"]
)  # as the lesson spells them


@pytest.mark.parametrize(
    ("rule", "verdict", "steps"),
    [
        (TEXTBOOK, "short", "700.5"),
        ("", "short", "664"),  # the paper's two
        (PAPER_RULE, "short", "never"),
        (PAPER_HUB_RULE, "short", "never"),
        *[(EXAMPLES[name], "short", "never") for name in list(EXAMPLES)[1:]],
        (TEXTBOOK + NOISE, "short", "never"),
        (TEXTBOOK + THIRD_PULL, "short", "never"),
        (f"w = 0.8; {TEXTBOOK}", "short", "never"),
        (f"c1 = 1.2; c2 = 1.2; {TEXTBOOK}", "short", "never"),
        (f"w = 0.8; c1 = 1.2; c2 = 1.2; {TEXTBOOK}", "solved", "372.5"),
        (f"w = 0.6; {TEXTBOOK} {NOISE}", "solved", "317"),
        (GENTLE, "solved", "172.5"),
    ],
)
def test_the_textbook_is_beaten_by_what_the_lesson_says(rule, verdict, steps):
    answer = opened(BEAT, rule=rule)
    assert (answer["verdict"], figures(answer)[0]) == (verdict, steps)


@pytest.mark.parametrize(
    "rule", ["x = 1.7", "x = 3*t", "x = 3*rand()", "x = g", "x = 1e9", "x = sqrt(-1 - x^2)"]
)
def test_a_rule_cannot_spell_out_the_slide_or_win_by_breaking(rule):
    said, end = opened(BEAT, rule=rule)["sentence"].rstrip(".").rsplit(" ", 1)
    assert said == "20 of 20 runs miss the goal, by about" and 0.1 < float(end) < 3


def test_other_draws_do_not_get_the_textbooks_rule_past_the_bar():
    answers = [opened(BEAT, rule=TEXTBOOK + " + 0*rand()" * n) for n in range(1, 3)]
    answers += [opened(BEAT, rule=f"w = 0.7298{n}; {TEXTBOOK}") for n in range(1, 10)]
    assert len({figures(answer)[0] for answer in answers}) > 5
    assert "solved" not in [answer["verdict"] for answer in answers]


@pytest.mark.parametrize(
    ("words", "why"),
    [
        ({"hub_rule": PAPER_HUB_RULE}, "For hubs (k > kc) must stay empty."),
        ({"network": "ring"}, "Network must stay scale-free."),
        ({"dimensions": 3}, "Dimensions must stay"),
        ({"goal": 1.1}, "Goal must stay"),
        ({"inertia": 0.7}, "must stay 0.7298."),
        ({"algorithm": "sipso"}, "Algorithm must stay own."),
    ],
)
def test_a_good_rule_does_not_count_beside_another_change(words, why):
    answer = opened(BEAT, rule=GENTLE, **words)
    assert answer["verdict"] == "barred" and why in answer["sentence"]


def test_a_dear_rule_is_not_judged(monkeypatch):
    assert not too_long(BEAT.challenge.start.changed(rule=TEXTBOOK))
    monkeypatch.setattr("sipso.lessons.judge.trials", None)
    monkeypatch.setattr("sipso.views.player.score.MAX_SCORE_SECONDS", 0.03)
    for rule in ("x = p" + " + p" * 190, "x = mean(q" + " + q" * 40 + ")"):
        answer = opened(BEAT, rule=rule)
        assert answer["verdict"] == "skipped" and "Shorten the rule" in answer["sentence"]


def test_gentle_pulls_are_faster_on_sphere_and_less_sure_on_quartic():
    words = dict(parse_qsl(re.search(r"\(compare\?(.*?)\)", BEAT.text["try"])[1]))
    state = read_page("compare", words)
    assert not state.notices and state.settings.rule == GENTLE
    sphere, quartic = (
        [
            trials(state.settings.changed(function=name, algorithm=one), range(1, 201))
            for one in state.algorithms
        ]
        for name in state.functions
    )
    assert 1.8 < sphere[1].median_steps / sphere[0].median_steps < 2.2
    assert 160 <= quartic[0].successes <= 180 and quartic[1].successes >= 196


OTHERS = {
    "function": "ackley", "formula": "sum(x^2)", "goal": 1, "algorithm": "sfipso", "kc": 2,
    "switch": "1:2", "seed": 2, "dimensions": 2, "iterations": 401, "shifted": False,
    "rotated": True, "include_self": False, "inertia": 0.6, "c1": 1.4, "c2": 1.4,
    "speed_limit": 0.1, "walls": "bounce", "informed": "random", "axes": "learned",
}  # fmt: skip


@pytest.mark.parametrize("name", OTHERS)
def test_a_link_that_changes_anything_else_does_not_count(name):
    words = {name: OTHERS[name]} | ({"function": "formula"} if name == "formula" else {})
    answer = opened(SIX, network=edited(SIX, HUB), **words)
    assert answer["verdict"] == "barred" and figures(answer)[-1] == "–"
    assert f"{OPTIONS[name].label} must stay" in answer["sentence"]


@pytest.mark.parametrize(
    ("lesson", "words", "why"),
    [
        (SIX, {"network": edited(SIX, [*HUB, (0, 10)])}, "You may add only 6."),
        (SIX, {"network": edited(SIX, HUB, cut=[(7, 8)])}, "No link may be cut."),
        (SIX, {"network": "complete"}, "You may add only 6."),
        (SIX, {"particles": 21}, "Particles must stay 20."),
        (SIX, {"network": edited(SIX, HUB).replace("20:", "21:"), "particles": 21}, "must stay"),
        (SIX, {"algorithm": "gfipso"}, "Algorithm must stay sipso."),
        (SIX, {"algorithm": "de"}, "Algorithm must stay sipso."),
        (THREE, {"network": edited(THREE, alone=LARGEST[:4])}, "You may cut off only 3."),
        (THREE, {"network": "50:"}, "You may cut off only 3."),
        (THREE, {"network": "ring"}, "No link may be added."),
        (THREE, {"network": edited(THREE, cut=[(2, 3)], alone=[0, 1])}, "links, or none."),
    ],
)
def test_an_answer_past_its_budget_does_not_count(lesson, words, why):
    answer = opened(lesson, **words)
    assert answer["verdict"] == "barred" and why in answer["sentence"]


def test_how_a_run_is_seen_or_spelled_changes_no_verdict():
    answer = {"network": edited(SIX, HUB)}
    same = {"view": "all", "at": 50, "function": "f2", "goal": 0.01, "inertia": 0.7298}
    assert opened(SIX, **answer | same) == opened(SIX, **answer)


def challenge(tmp_path, line, link="function=sphere&dimensions=5&particles=20&iterations=200"):
    return own_lesson(tmp_path, f"link: /?{link}\nchallenge: {line}")


def test_luck_on_the_fixed_seeds_is_not_confirmed(tmp_path):
    """All the turns of one network are equally good, so the best of them was lucky."""
    turns = [edited(SIX, (np.array(ACROSS) + by) % 20) for by in range(10)]
    steps, luckiest = min((fixed(SIX, network=turn), turn) for turn in turns)
    link = SIX.look(False)["challenge"]["request"]["start"]
    answer = opened(
        challenge(tmp_path, f"add 6 links; steps at most {steps}", link), network=luckiest
    )
    assert answer["verdict"] == "luck"
    assert [check["met"] for check in answer["checks"]] == [True, True, False]


def test_each_answer_has_fresh_seeds_of_its_own():
    start = SIX.challenge.start
    drawn = [fresh_seeds(trials(start.changed(c1=c1))) for c1 in (1.4, 1.41, 1.42)]
    assert len(set(SEEDS).union(*drawn)) == len(SEEDS) + 3 * FRESH


@pytest.mark.parametrize(
    ("link", "bar", "verdicts"),
    [
        ("function=sphere", "value at most 1e-9", ["short", "solved"]),  # far below its goal
        ("formula=-x^2-y^2&maximize=1&goal=-1", "value at least -1e-24", ["short", "solved"]),
        ("function=sphere", "successes at least 90%", ["short", "solved"]),
        ("function=sphere", "successes at most 10%", ["solved", "short"]),
    ],
)
def test_the_other_measures(tmp_path, link, bar, verdicts):
    link += "&particles=20&iterations=200&inertia=0.95" + "&dimensions=5" * ("sphere" in link)
    lesson = challenge(tmp_path, f"change inertia; {bar}", link)
    answers = [opened(lesson), opened(lesson, inertia=0.5)]
    assert [answer["verdict"] for answer in answers] == verdicts
    if "value" in bar:
        words = dict(parse_qsl(link)) | {"inertia": 0.5}
        whole = [make_run(Settings.read(words | {"seed": seed})).best_value for seed in SEEDS]
        shown = float(figures(answers[1])[0].replace("−", "-"))
        assert shown == pytest.approx(np.median(whole), rel=1e-3, abs=0)


def test_a_figure_is_not_rounded_across_the_bar(tmp_path):
    near = fixed(challenge(tmp_path, "change kc; value at most 0"))
    answer = opened(challenge(tmp_path, f"change kc; value at most {near}"))
    other = opened(challenge(tmp_path, f"change kc; value at least {near}"))
    missed = other if answer["checks"][0]["met"] else answer
    assert not missed["checks"][0]["met"] and float(figures(missed)[0].replace("−", "-")) != near


def test_a_challenge_offers_what_it_allows_and_holds_to_its_lists(tmp_path):
    lesson = challenge(tmp_path, "Change the network (ring, star) and c1; Median steps ≤ 200.")
    assert lesson.controls == {"network": ("ring", "star")} and "motion" in lesson.shown
    assert opened(lesson, network="star", c1=1.3)["verdict"] == "solved"
    assert opened(lesson, network="complete")["sentence"] == "Network must be one of ring, star."


def test_both_rules_may_change_if_the_link_has_two(tmp_path):
    link = "algorithm=own&function=sphere&dimensions=5&particles=20&iterations=200"
    lesson = challenge(tmp_path, "change the rule; steps at most 200", link)
    assert opened(lesson)["verdict"] == "solved"
    assert opened(lesson, rule=GENTLE, hub_rule=TEXTBOOK)["verdict"] == "solved"


def test_links_may_be_moved_on_two_budgets(tmp_path):
    lesson = challenge(tmp_path, "add 1 link; cut up to 2 links; steps at most 200")
    assert lesson.challenge.task == (
        "Add up to 1 link and cut up to 2 links. Get the median steps to the goal to 200 or fewer."
    )
    answer = opened(lesson, network=edited(lesson, [(18, 19)], [(0, 1), (0, 2)]))
    assert (answer["verdict"], figures(answer)[:2]) == ("solved", ["1 of 1", "2 of 2"])


def test_an_answer_too_long_to_judge_does_not_pass(tmp_path):
    link = "function=f2&dimensions=100&iterations=12000"
    lesson = challenge(tmp_path, "change axes; steps at most 900", link)
    assert opened(lesson, axes="learned")["verdict"] == "skipped"


@pytest.mark.parametrize(
    ("link", "line", "message"),
    [
        ("", "", "needs what may be changed, a semicolon and a bar"),
        ("", "add 6 links, steps at most 170", "a semicolon"),
        ("", "add six links; steps at most 170", "links to add must be a whole number; got 'six'"),
        ("", "add 0 links; steps at most 170", "between 1 and 1,000"),
        ("", "add 6 particles; steps at most 170", "can add only links"),
        ("", "cut off 30 particles; steps at least 9", "between 1 and 10;"),
        ("", "draw 6 links; steps at most 170", "must be like 'add 6 links'"),
        ("", "add 6 links; add 2 links; steps at most 9", "two budgets to add"),
        ("", "cut 6 links; cut off 2 particles; steps at most 9", "two budgets to cut"),
        ("", "add 6 links; change network; steps at most 9", "not both"),
        ("", "add 6 links; change c1; steps at most 9", "c1 needs its values"),
        ("", "change seed; steps at most 170", "what is changed must be one of"),
        ("", "change inertai; steps at most 170", "Did you mean 'inertia'"),
        ("", "change c1 (0,5); steps at most 170", "one number or two"),
        ("", "change kc (3, 4); steps at most 170", "kc takes no list"),
        ("", "add 6 links; steps 170", "'at most' or 'at least'"),
        ("", "add 6 links; stpes at most 170", "Did you mean 'steps'"),
        ("", "add 6 links; steps at most 1,000", "bar must be a number"),
        ("", "add 6 links; steps at most 2000", "the run's 1,000 iterations"),
        ("", "add 6 links; steps at most 90%", "successes, and no other"),
        ("", "add 6 links; successes at least 18", "like 90%"),
        ("", "change kc; steps ≤ 9\nchallenge: change kc; steps ≤ 8", "stands twice"),
        ("", "change kc" + ", kc" * 200, "characters must be between"),
        ("algorithm=gpso", "add 6 links; steps at most 170", "network, which GPSO does not take"),
        ("algorithm=gpso", "change kc; steps at most 170", "kc, which GPSO does not take"),
        ("", "change rule; steps at most 170", "changes rule, which SIPSO"),
        ("formula=x^2%2By^2", "change kc; steps at most 170", "needs a goal"),
        (
            "formula=sum(x^2)&goal=0&dimensions=300&iterations=5000",
            "change kc; steps at most 170",
            "too long for a challenge",
        ),
        ("particles=201&iterations=99", "add 6 links; steps at most 9", "up to 200 particles"),
        ("lanes=gpso,sipso", "change kc; steps at most 170", "not a race"),
    ],
)
def test_a_faulty_challenge_is_named_with_its_fault(tmp_path, link, line, message):
    with pytest.raises(InputError, match=f"mine.md.*{re.escape(message)}"):
        challenge(tmp_path, line, link)


def test_a_question_without_its_challenge_is_refused():
    with pytest.raises(InputError, match="challenge and start must be given"):
        read_request("verdict", b"{}")()


def test_static_pages_say_what_needs_the_server(tmp_path):
    plain = own_lesson(tmp_path, "link: /?function=himmelblau&iterations=5")
    asked = challenge(tmp_path, "add 1 link; steps at most 5", "function=himmelblau&iterations=5")
    note = "Solving this challenge needs the live SIPSO Lab"
    assert [page.count(note) for page in lesson_pages([plain, asked])] == [0, 1, 1]


def test_a_static_challenge_shows_its_rule(tmp_path):
    asked = challenge(tmp_path, "change rule; steps at most 5", "rule=x%3Dg&iterations=5")
    assert ">Reset: x=g</option>" in next(lesson_pages([asked]))
