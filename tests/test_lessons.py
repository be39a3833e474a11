"""What each lesson says will happen, on its own seed and on most others."""

import re
from functools import cache
from itertools import islice

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment

from sipso.engine.measures import (
    BEST,
    BY_DEGREE,
    DIVERSITY,
    MOVES,
    VALUE,
    diversity_by_role,
    new_buffer,
)
from sipso.engine.pulls import next_step
from sipso.engine.typed.examples import PAPER_RULE
from sipso.errors import InputError
from sipso.lessons.export import lesson_pages
from sipso.lessons.reader import lesson_files, read_lesson
from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.runs.contenders import race_runs
from sipso.runs.settings import Settings
from sipso.studies.execute import every_iteration, make_run
from sipso.views.player.recording import record
from sipso.views.stability import most_pull

FILES = lesson_files()
LESSONS = {slug: read_lesson(path) for slug, path in FILES.items()}
SLOW_RUN = "network=complete&particles=500&iterations=5000"


@cache
def steps(run):
    flight = run.launch()
    while flight.steps_to_goal is None and flight.iteration < run.iterations:
        run.fly(flight, min(flight.iteration + 50, run.iterations))
    return np.inf if flight.steps_to_goal is None else flight.steps_to_goal


@cache
def final(run):
    return make_run(run).best_value


def the_finder_flies_on_to_somewhere_worse(run):
    flight, worse = run.launch(), []
    for _ in range(run.iterations):
        finder = flight.flock.p_value.argmin()
        on_it = flight.flock.value[finder] == flight.best_value
        step = next_step(flight, finder)
        flight.run(1)
        if on_it and flight.flock.degree[finder] <= run.kc:
            assert not step.pulls.any()
            worse.append(flight.flock.value[finder] > flight.flock.p_value[finder])
    return np.mean(worse) > 0.5


def the_swings_shrink_and_hubs_are_there(run):
    spread = every_iteration(run)[0][:, DIVERSITY]
    return spread[-1] < spread[0] and (run.make_network().degrees > run.kc).any()


def complete_then_scale_free_then_ring(run):
    complete, scale_free, ring = (
        steps(run.changed(network=name)) for name in ("complete", "scale-free", "ring")
    )
    return complete < scale_free < ring and 1.6 < ring / complete < 2.7


def on_ackley_only_the_ring_arrives(run):
    run = run.changed(function="ackley")
    return steps(run) == np.inf > steps(run.changed(network="ring"))


def sfipso_leads_then_stops(*lanes):
    sfpso, sfipso = (every_iteration(run)[0] for run in lanes)
    stopped = sfipso[-1, BEST] > 0.9 * sfipso[500, BEST] and sfipso[500, DIVERSITY] < 1e-3
    return (
        sfipso[100, BEST] < sfpso[100, BEST] / 10 and stopped and sfpso[-1, BEST] < sfipso[-1, BEST]
    )


def the_top_hub_is_steadier_and_lower(run):
    leaves, hub = np.log10(every_iteration(run)[0][50:, [BY_DEGREE, -1]]).T
    return (
        np.abs(np.diff(leaves)).mean() > 2 * np.abs(np.diff(hub)).mean()
        and (hub < leaves).mean() > 0.9
    )


def hubs_hold_the_centre_on_all_eight(run):
    def ratios(run):
        flight = run.launch()
        buffer = new_buffer(flight.flock, np.arange(20, run.iterations, 20))
        run.fly(flight, run.iterations, buffer)
        return np.divide(*diversity_by_role(buffer, flight.flock.degree).T)

    return all(np.median(ratios(run.changed(function=name))) < 0.5 for name in PAPER_FUNCTIONS)


def between_pits_the_hubs_fitness_is_the_worst(run):
    """On average a hub ranks in the worst quarter of the particles."""

    def rank(run):
        recording = record(run, (1, 2), np.arange(300, run.iterations, 20))
        ranks = recording.buffer.particles[:, :, VALUE].argsort(axis=1).argsort(axis=1) + 1
        return ranks[:, recording.network.degrees > run.kc].mean() / run.particles

    return all(rank(run.changed(function=name)) > 0.75 for name in ("rastrigin", "griewank10"))


def hubs_find_more_for_their_number(run):
    others, hubs = record(run, (1, 2), np.array([0, run.iterations])).buffer.tally.sum(axis=0)
    return hubs[-1] / hubs[MOVES] > others[-1] / others[MOVES]


def all_hubs_collapse(run):
    return every_iteration(run.changed(kc=1))[0][-1, DIVERSITY] < 1e-9


def the_mix_beats_both_a_thousandfold(sfipso, sipso, sfpso):
    ends = min(final(sfipso), final(sfpso))
    return all(1000 * final(sipso.changed(kc=kc)) < ends for kc in (3, 4, 5, 6))


def on_rastrigin_sfipso_wins(sfipso, sipso, _):
    return final(sfipso.changed(function="rastrigin")) < final(sipso.changed(function="rastrigin"))


def a_shift_undoes_sfipso_alone(sfipso, sipso):
    shifted = [steps(run.changed(shifted=True)) for run in (sfipso, sipso)]
    return steps(sfipso) < steps(sipso) < np.inf and shifted[0] == np.inf > shifted[1]


def low_inertia_stops_and_high_never_shrinks(*lanes):
    low, usual, high = (every_iteration(run)[0] for run in lanes)
    first_dot = low[50, DIVERSITY] < usual[50, DIVERSITY] / 10
    stopped = low[-1, BEST] > max(1000, 0.9 * low[100, BEST]) and low[-1, DIVERSITY] < 1e-3
    wide = high[-1, DIVERSITY] > 0.8 * high[0, DIVERSITY] and high[-1, BEST] > 1000
    return first_dot and stopped and wide and usual[-1, BEST] < lanes[1].target


def shrinkage(run):
    spread = every_iteration(run)[0][:, DIVERSITY]
    return spread[-1] / spread[0]


def without_c2_no_swarm_gathers(*lanes):
    return all(shrinkage(run.changed(c2=0)) > 0.8 for run in lanes)


def without_c1_it_gathers_but_ends_higher(_, usual, __):
    forgetful = usual.changed(c1=0)
    return shrinkage(forgetful) < 0.01 and final(forgetful) > 1000 * final(usual)


def late_spreads(run):
    """The hubs' and the non-hubs', as shares of the swarm's at its start."""
    flight = run.launch()
    buffer = new_buffer(flight.flock, np.array([0, *range(100, run.iterations, 10)]))
    run.fly(flight, run.iterations, buffer)
    late = diversity_by_role(buffer, flight.flock.degree)[1:]
    return np.median(late, axis=0) / buffer.measures[0, DIVERSITY]


def the_three_inertias_cross_one_edge_each(run):
    edges = [2, run.make_network().degrees.max() + 1]
    inside = [sum(run.c1 + run.c2 < most_pull(w, n) for n in edges) for w in (0.7298, 0.9, 1.1)]
    return inside == [2, 1, 0]


def all_settle_then_only_hubs_are_calm_then_none(run):
    hubs, others = late_spreads(run.changed(inertia=0.9))
    wild = late_spreads(run.changed(inertia=1.1)).min() > 1
    return shrinkage(run) < 1e-6 and others > max(0.3, 5 * hubs) and wild


def gfipso_settles_past_the_non_hubs_edge(run):
    return shrinkage(run.changed(algorithm="gfipso", inertia=0.9)) < 1e-4


def hubs_then_random_then_least_linked(*lanes):
    hubs, random, least = map(steps, lanes)
    return hubs < random < least < np.inf and least > 1.5 * hubs


def on_ackley_the_order_is_the_same(*lanes):
    hubs, random, least = (steps(run.changed(function="ackley")) for run in lanes)
    return hubs < random < least


def hubs_lead_then_set_hard_and_the_mix_wins(*lanes):
    hubs, mix, none = (every_iteration(run)[0] for run in lanes)
    early = hubs[60, BEST] < min(mix[60, BEST], none[60, BEST])
    bundles = hubs[60, DIVERSITY] < none[60, DIVERSITY] and hubs[-1, DIVERSITY] < 1e-9
    return early and bundles and mix[-1, BEST] < min(hubs[-1, BEST], none[-1, BEST])


def hubs_put_their_masts_near_the_middle(run):
    flight = run.launch()
    flight.run(50)
    gaps = np.linalg.norm(flight.flock.x.reshape(-1, 8, 2) - 0.5, axis=2).mean(axis=1)
    hub = flight.flock.degree > run.kc
    return gaps[hub].mean() < 0.7 * gaps[~hub].mean()


APART = LESSONS["take-the-rule-apart"]


def without(part, run):
    return run.changed(rule=APART.rules[f"No {part}"][0])


def the_whole_rule_is_gpsos(own, gpso):
    return steps(own) == steps(gpso) < np.inf and own.target == 0.01


def without_momentum_it_gathers_at_once_and_far_off(own, _):
    rows = every_iteration(without("momentum", own))[0]
    return rows[50, DIVERSITY] < rows[0, DIVERSITY] / 100 and rows[-1, BEST] > 50


def without_the_swarms_best_it_never_gathers(own, _):
    return shrinkage(without("swarm's best", own)) > 0.8


def without_randomness_it_stalls_nearby(own, _):
    rows = every_iteration(without("randomness", own))[0]
    return max(own.target, 0.9 * rows[150, BEST]) < rows[-1, BEST] < 5


def own_bests_matter_only_among_pits(own, _):
    pits = own.changed(function="rastrigin", goal=APART.params["goal"])
    forgetful = without("own best", pits)
    apart = shrinkage(pits) > 100 * shrinkage(forgetful) and 3 * final(pits) < final(forgetful)
    return apart and steps(pits) == np.inf > steps(without("own best", own))


def a_rule_with_no_velocity_works(own, _):
    return steps(own.changed(rule=re.search("`(.*)`", APART.text["try"])[1])) < np.inf


def all_are_hubs_and_stop_and_auto_arrives(five, auto):
    network = five.make_network()
    stopped = steps(five) == np.inf and shrinkage(five) < 1e-6
    return network.hub_share(five.kc) == 1 and stopped and steps(auto) < np.inf


def on_the_papers_network_auto_is_near_five(*lanes):
    five, auto = (run.changed(attachments=2) for run in lanes)
    return abs(auto.resolved().kc - five.kc) <= 1 and max(steps(five), steps(auto)) < np.inf


def on_a_tree_a_swarm_of_hubs_arrives(five, _):
    run = five.changed(attachments=1, kc=0, iterations=1000)
    return steps(run) < np.inf and (run.make_network().degrees <= 2).mean() > 0.5


PROMISES = {
    "kc-on-another-network": [
        all_are_hubs_and_stop_and_auto_arrives,
        on_the_papers_network_auto_is_near_five,
        on_a_tree_a_swarm_of_hubs_arrives,
    ],
    "take-the-rule-apart": [
        the_whole_rule_is_gpsos,
        without_momentum_it_gathers_at_once_and_far_off,
        without_the_swarms_best_it_never_gathers,
        without_randomness_it_stalls_nearby,
        own_bests_matter_only_among_pits,
        a_rule_with_no_velocity_works,
    ],
    "the-fastest-slide": [hubs_lead_then_set_hard_and_the_mix_wins],
    "when-averaging-hurts": [hubs_put_their_masts_near_the_middle],
    "how-a-particle-moves": [
        the_finder_flies_on_to_somewhere_worse,
        the_swings_shrink_and_hubs_are_there,
    ],
    "who-talks-to-whom": [complete_then_scale_free_then_ring, on_ackley_only_the_ring_arrives],
    "one-informer-or-all": [sfipso_leads_then_stops],
    "hubs-guide": [
        hubs_hold_the_centre_on_all_eight,
        between_pits_the_hubs_fitness_is_the_worst,
        the_top_hub_is_steadier_and_lower,
        hubs_find_more_for_their_number,
        all_hubs_collapse,
    ],
    "finding-kc": [the_mix_beats_both_a_thousandfold, on_rastrigin_sfipso_wins],
    "do-not-trust-one-run": [a_shift_undoes_sfipso_alone],
    "inertia-and-pulls": [
        low_inertia_stops_and_high_never_shrinks,
        without_c2_no_swarm_gathers,
        without_c1_it_gathers_but_ends_higher,
    ],
    "the-edge-of-stability": [
        the_three_inertias_cross_one_edge_each,
        all_settle_then_only_hubs_are_calm_then_none,
        gfipso_settles_past_the_non_hubs_edge,
    ],
    "who-is-fully-informed": [hubs_then_random_then_least_linked, on_ackley_the_order_is_the_same],
}


def runs_of(slug, **changes):
    lesson = LESSONS[slug]
    settings = Settings.read(lesson.params | changes)
    return race_runs(settings, lesson.lanes) or (settings,)


# What the challenges promise is in test_challenges.py.
@pytest.mark.parametrize("slug", [slug for slug in FILES if not LESSONS[slug].challenge])
def test_a_lesson_keeps_its_promises(slug):
    for promise in PROMISES[slug]:
        assert promise(*runs_of(slug)), promise.__name__
        kept = (seed for seed in range(100, 140) if promise(*runs_of(slug, seed=seed)))
        assert len(list(islice(kept, 24))) == 24, promise.__name__  # of the 40


def test_the_rules_parts_are_worth_what_the_lesson_counts():
    runs = [runs_of(APART.slug, seed=seed)[0] for seed in range(1, 41)]
    parts = ("momentum", "own best", "swarm's best", "randomness")
    arrivals = [sum(steps(without(part, run)) < np.inf for run in runs) for part in parts]
    assert arrivals == [0, 40, 0, 4]
    pits = [run.changed(function="rastrigin") for run in runs]
    ends = [(final(without("own best", run)), final(run)) for run in pits]
    assert np.median(ends, axis=0).round().tolist() == [40, 5]


def test_the_denser_networks_successes_are_as_the_lesson_counts_them():
    races = [runs_of("kc-on-another-network", seed=seed) for seed in range(1, 41)]
    assert [sum(steps(run) < np.inf for run in lane) for lane in zip(*races)] == [0, 40]


def test_the_slides_successes_are_as_the_lesson_counts_them():
    races = [runs_of("the-fastest-slide", seed=seed) for seed in range(1, 41)]
    assert [sum(steps(run) < np.inf for run in lane) for lane in zip(*races)] == [0, 40, 6]


@pytest.mark.parametrize(("renumbered", "wins"), [(False, 0), (True, 17)])
def test_hubs_fail_on_the_masts_because_masts_can_swap_places(renumbered, wins):
    def best_at_50(kc, seed):
        flight = runs_of("when-averaging-hurts", kc=kc, seed=seed)[0].launch()
        flock = flight.flock
        for _ in range(50):
            for i in range(len(flock.x) * renumbered):
                gaps = flock.best.reshape(8, 1, 2) - flock.p[i].reshape(8, 2)
                order = linear_sum_assignment((gaps**2).sum(axis=2))[1]
                for rows in (flock.x, flock.v, flock.p):
                    rows[i] = rows[i].reshape(8, 2)[order].ravel()
            flight.run(1)
        return flight.best_value

    assert sum(best_at_50(1, seed) < best_at_50(14, seed) for seed in range(1, 21)) == wins


@pytest.mark.parametrize(("function", "share"), [("sphere", 73), ("rastrigin", 2)])
def test_who_finds_the_new_bests_flips_with_the_landscape(function, share):
    runs = [runs_of("when-averaging-hurts", function=function, seed=s)[0] for s in range(1, 21)]
    tally = sum(record(run, (1, 2), np.array([0, 500])).buffer.tally.sum(axis=0) for run in runs)
    assert (100 * tally[1] / tally.sum(axis=0)).round()[[MOVES, -1]].tolist() == [18, share]


def test_sfipso_succeeds_on_about_half_the_seeds_of_rosenbrock():
    runs = [runs_of("do-not-trust-one-run", function="f1", seed=seed)[0] for seed in range(60)]
    assert 0.35 < np.mean([steps(run) < np.inf for run in runs]) < 0.7


def test_on_rosenbrock_the_hubs_win_most_seeds_but_not_all():
    races = [runs_of("who-is-fully-informed", function="f1", seed=seed) for seed in range(40)]
    wins = [steps(hubs) < min(map(steps, others)) for hubs, *others in races]
    assert 0.6 <= np.mean(wins) < 0.95


TEXT = FILES["who-talks-to-whom"].read_text(encoding="utf-8")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_teachers_copy_reads_however_it_is_saved(tmp_path, encoding):
    edited = (
        TEXT.replace("Who talks", "Qui parle à")
        .replace("## Try", "##TRY: ")
        .replace("link:", "Link :")
    )
    (tmp_path / "07 Ma leçon.TXT").write_bytes(edited.replace("\n", "\r\n").encode(encoding))
    lesson, original = (
        read_lesson(lesson_files(tmp_path)["ma-leçon"]),
        read_lesson(FILES["who-talks-to-whom"]),
    )
    assert lesson.title == "Qui parle à to whom"
    assert (lesson.params, lesson.text, lesson.controls) == (
        original.params,
        original.text,
        original.controls,
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("## Watch", "Watch", "'## Watch' is missing"),
        ("## Watch", "## Wacth", "Did you mean 'watch'"),
        ("[x]", "[ ]", "just one marked"),
        ("seed=1", "seed=one", "seed must be a whole number"),
        ("controls:", "contrls:", "Did you mean 'controls'"),
        ("speed: 4", "speed: 3", "speed must be one of"),
        ("(complete,", "(compleet,", "Did you mean 'complete'"),
    ],
)
def test_a_faulty_lesson_is_named_with_its_fault(tmp_path, old, new, message):
    (tmp_path / "mine.md").write_text(TEXT.replace(old, new), encoding="utf-8")
    with pytest.raises(InputError, match=f"mine.md.*{message}"):
        read_lesson(tmp_path / "mine.md")


def own_lesson(tmp_path, head):
    path = tmp_path / "mine.md"
    path.write_text(f"# Mine\n{head}\n{TEXT[TEXT.index('## Predict') :]}", encoding="utf-8")
    return read_lesson(path)


@pytest.mark.parametrize(
    ("control", "values"),
    [
        ("inertia (0.4,0.7298, 0.9 : 0.4)", (0.4, 0.7298, (0.9, 0.4))),
        ("inertia (−0.2; 1e+0,)", (-0.2, 1)),
        ("c1 (0,1.5)", (0, 1.5)),
        ("speed_limit (None, 0.1)", (None, 0.1)),
        ("informed (hubs, least linked)", ("hubs", "least-linked")),
        ("walls", ("stop", "bounce", "redraw")),
    ],
)
def test_a_motion_control_reads_as_it_is_written(tmp_path, control, values):
    lesson = own_lesson(tmp_path, f"link: /?seed=1\ncontrols: {control}")
    assert list(lesson.controls.values()) == [values]


@pytest.mark.parametrize(
    ("link", "line", "message"),
    [
        ("/?", "controls: inertia", "needs its values"),
        ("/?", "controls: inertia (0.4, 0.9", "needs its values"),
        ("/?", "controls: c1 (0,5, 1,5)", "'0,5', which could be one number or two"),
        ("/?", "controls: inertia (0.4, 2)", "between -1 and 1.5; got 2"),
        ("/?", "controls: inertia (0.9→0.4)", "a first and a last like 0.9:0.4"),
        ("/?", "controls: walls (bonce)", "Did you mean 'bounce'"),
        ("/?algorithm=gpso", "controls: informed", "informed changes nothing"),
        ("/race?lanes=gpso:c1=1,de", "controls: c1 (0, 2)", "c1 changes nothing"),
        ("/race?", "show: motion", "needs a single swarm"),
        ("/?algorithm=de", "show: motion", "needs a single swarm"),
        ("/race?lanes=gpso,gpso:inertia=9", "", "between -1 and 1.5; got 9"),
        ("/race?lanes=gpso,gpso:informed=random", "", "informed does not apply to gpso"),
        ("/race?lanes=gpso,gpso:particles=400&iterations=9000", "", "lane 2: particles ×"),
    ],
)
def test_faulty_motion_is_refused_on_reading(tmp_path, link, line, message):
    with pytest.raises(InputError, match=f"mine.md.*{message}"):
        own_lesson(tmp_path, f"link: {link}\n{line}")


@pytest.mark.parametrize(
    ("head", "rules"),
    [
        ("link: /?\nrule: A: v = p - x\nRule : B b: x = g", {"A": "v = p - x", "B b": "x = g"}),
        ("link: /?\nrule:\tThe book’s:\xa0v = p – x", {"The book’s": "v = p – x"}),  # from Word
        ("link: /?rule=x%3Dp\nrule: A: x = g", {"Reset": "x=p", "A": "x = g"}),
        ("link: /race?lanes=own,de&algorithm=own&rule=x%3Dp\ncontrols: rule", {"Reset": "x=p"}),
        ("link: /?algorithm=own\ncontrols: rule", {"Reset": PAPER_RULE}),
    ],
)
def test_a_lessons_first_rule_is_the_one_that_it_starts_with(tmp_path, head, rules):
    lesson = own_lesson(tmp_path, head)
    assert [(title, text) for title, (text, _) in lesson.rules.items()] == list(rules.items())
    assert lesson.params["rule"] == next(iter(rules.values())) and lesson.hands_on


@pytest.mark.parametrize(
    ("link", "lines", "message"),
    [
        ("", "controls: rule", "no swarm flies by the rule"),
        ("algorithm=gpso", "rule: A: x = g", "no swarm flies by the rule"),
        ("lanes=gpso,de", "rule: A: x = g", "no swarm flies by the rule"),
        ("algorithm=own", "controls: rule (bare bones)", "rule takes no brackets"),
        ("", "rule: x = g", "a rule needs a title"),
        ("", "rule: x := g", "a rule needs a title"),
        ("", "rule: x = g # note: greedy", "a rule needs a title"),
        ("rule=x%3Dp", "rule: Reset: x = g", "two rules are called 'Reset'"),
        ("", "rule: A: x = g\nrule: A: x = p", "two rules are called 'A'"),
        ("", "rule: A: x = g\nrule: B: x = best", "in 'B', rule, at character 5"),
        ("", "rule: A: v = w*v\n  + r1*(g - x)", "a rule must stand on one line"),
        (SLOW_RUN, "rule: A: x = g\nrule: B: x = mean(q*rand()*rand()*rand())", "a run may take"),
    ],
)
def test_a_faulty_rule_is_refused_on_reading(tmp_path, link, lines, message):
    with pytest.raises(InputError, match=f"mine.md.*{message}"):
        own_lesson(tmp_path, f"link: /?{link}\n{lines}")


def test_an_exported_lesson_offers_its_motion_controls(tmp_path):
    head = "link: /?function=himmelblau&iterations=5\ncontrols: inertia (0.9:0.4), informed"
    page = next(lesson_pages([own_lesson(tmp_path, head)]))
    options = re.findall(r'<option value="\d">(.*?)<', page)
    assert options == ["0.7298", "0.9:0.4", "hubs", "random", "least linked"]


def test_an_exported_lesson_offers_as_many_choices_as_fit(tmp_path):
    head = "link: /?function=f2&iterations=2\ncontrols: kc, function (f5, f8)"  # 14 thresholds
    page = next(lesson_pages([own_lesson(tmp_path, head)]))
    assert re.findall(r'<option value="\d">(.*?)<', page) == ["f2 Sphere", "f5 Rastrigin"]


def test_an_exported_lesson_offers_a_function_that_lacks_its_view(tmp_path):
    head = (
        "link: /?function=f2&iterations=2&algorithm=gpso&view=7,9\ncontrols: function (himmelblau)"
    )
    page = next(lesson_pages([own_lesson(tmp_path, head)]))
    assert "Himmelblau" in re.findall(r'<option value="\d">(.*?)<', page)[1]
