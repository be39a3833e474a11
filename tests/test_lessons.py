"""What each lesson says will happen, on its own seed and on most others."""

import numpy as np
import pytest

from sipso.contenders import race_runs
from sipso.engine.measures import (
    BEST,
    BY_DEGREE,
    DIVERSITY,
    MOVES,
    VALUE,
    blank_tape,
    diversity_by_role,
)
from sipso.engine.pulls import next_step
from sipso.errors import InputError
from sipso.lessons.reader import lesson_files, read_lesson
from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.settings import Settings
from sipso.studies.execute import every_iteration, make_run
from sipso.views.player.recording import record

FILES = lesson_files()


def steps(run):
    found = make_run(run).steps_to_goal
    return np.inf if found is None else found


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
        tape = blank_tape(flight.flock, np.arange(20, run.iterations, 20))
        run.fly(flight, run.iterations, tape)
        return np.divide(*diversity_by_role(tape, flight.flock.degree).T)

    return all(np.median(ratios(run.changed(function=name))) < 0.5 for name in PAPER_FUNCTIONS)


def between_pits_the_hubs_fitness_is_the_worst(run):
    """On average a hub ranks in the worst quarter of the particles."""

    def rank(run):
        recording = record(run, (1, 2), np.arange(300, run.iterations, 20))
        ranks = recording.tape.particles[:, :, VALUE].argsort(axis=1).argsort(axis=1) + 1
        return ranks[:, recording.network.degrees > run.kc].mean() / run.particles

    return all(rank(run.changed(function=name)) > 0.75 for name in ("rastrigin", "griewank10"))


def hubs_find_more_for_their_number(run):
    others, hubs = record(run, (1, 2), np.array([0, run.iterations])).tape.tally.sum(axis=0)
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


PROMISES = {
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
}


def runs_of(slug, **changes):
    lesson = read_lesson(FILES[slug])
    settings = Settings.read(lesson.words | changes)
    return race_runs(settings, lesson.lanes) or (settings,)


@pytest.mark.parametrize("slug", FILES)
def test_a_lesson_keeps_its_promises(slug):
    for promise in PROMISES[slug]:
        assert promise(*runs_of(slug)), promise.__name__
        share = np.mean([promise(*runs_of(slug, seed=seed)) for seed in range(100, 140)])
        assert share >= 0.6, (promise.__name__, share)


def test_sfipso_succeeds_on_about_half_the_seeds_of_rosenbrock():
    runs = [runs_of("do-not-trust-one-run", function="f1", seed=seed)[0] for seed in range(60)]
    assert 0.35 < np.mean([steps(run) < np.inf for run in runs]) < 0.7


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
    assert (lesson.words, lesson.text, lesson.controls) == (
        original.words,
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
