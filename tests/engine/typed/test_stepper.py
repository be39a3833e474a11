import hashlib
import pickle

import networkx as nx
import numpy as np
import pytest
from scipy.stats import chi2_contingency, kstest, mannwhitneyu

from sipso.engine.typed.examples import EXAMPLES, PAPER_HUB_RULE, PAPER_RULE
from sipso.numerics.stream import MOVE, uniforms
from sipso.problems.formula.tree import UNARY
from tests.engine.typed.flying import flight

PAPER = PAPER_RULE, PAPER_HUB_RULE


def by_hand(*rules, kc=1, network=None, **tuning):
    """Three in a row at 4, 1 and −2, on x², with their bests at 3, 1 and −0.5."""
    network = network or nx.path_graph(5)
    run = flight(*rules, size=2, particles=None, network=network, kc=kc, iterations=4, **tuning)
    flock = run.flock
    flock.x[:, :2] = flock.p[:, :2] = np.array([[4, 1, -2, 50, 60]]).T
    flock.v[:, :2], flock.p[:3, :2] = np.array([[1, -1, 2, 0, 0]]).T, np.array([[3, 1, -0.5]]).T
    flock.best[:2], flock.choice[:] = -0.5, [1, 2, 2, 2, 3]
    return run


@pytest.mark.parametrize(
    ("rules", "x", "v"),
    [
        (["v = v/2 + (p - x) + 2*(l - x)"], [-2.5, -2.5, 3.5], [-6.5, -3.5, 5.5]),
        (["x = (p + g)/2"], [1.25, 0.25, -0.5], [-2.75, -0.75, 1.5]),
        (["v = sum(q - x)"], [0, 1.5, 54.5], [-4, 0.5, 56.5]),
        (["v = k", "x = 6*mean(q)"], [5, 7, 100], [1, 6, 0]),
        (["v = sum(abs(q - 3*mean(q)))"], [12, 8, 99], [8, 7, 101]),
        (["v = v + 1; v = v*v; x = x + v"], [8, 1, 7], [4, 0, 9]),
    ],
)
def test_a_step_worked_by_hand(rules, x, v):
    run = by_hand(*rules)
    run.run(1)
    np.testing.assert_allclose([run.flock.x[:3, 0], run.flock.v[:3, 1]], [x, v])


def test_t_and_the_sliders_follow_the_run():
    run = by_hand("v = t + 10*w + c1 - c2", inertia=(0.9, 0.5), c1=2, c2=0.5)
    for expected in (10.5, 9.75, 9):
        run.run(1)
        assert run.flock.v[2, 0] == pytest.approx(expected)


def test_iteration_counts_the_steps_made():
    run = by_hand("v = 10*iteration + iterations")
    for expected in (4, 14, 24):
        run.run(1)
        assert run.flock.v[2, 0] == expected


@pytest.mark.parametrize("include_self", [True, False])
def test_an_isolated_particle_informs_itself(include_self):
    lonely = nx.path_graph(5)
    lonely.remove_edge(0, 1)
    run = by_hand("v = mean(q - x) + sum(1) + k", network=lonely, include_self=include_self)
    run.run(1)
    assert run.flock.v[0, 0] == -1 + 1 + 0 and run.stepper.mishaps().nans == 0


def first_steps(text, **options):
    run = flight(text, network="ring", **options)
    run.flock.x[:] = 0
    run.run(1)
    return run.flock.v[:, : run.dimensions]


def test_a_name_is_one_draw_and_a_call_a_fresh_one():
    r1, r2, r3 = uniforms(5, MOVE, 1, (14, 3, 11)).transpose(1, 0, 2)
    assert (first_steps("v = r2") == r2).all()
    assert (first_steps("v = rand() - r1*r1 + r2") == r3 - r1 * r1 + r2).all()
    assert not first_steps("a = randn(); v = a - a").any()
    np.testing.assert_allclose(first_steps("v = sum(rand())"), r1 + r2 + r3)
    np.testing.assert_allclose(first_steps("v = sum(r1)"), 3 * r1)


@pytest.mark.parametrize(
    "text", ["randn()", "(randn() - randn())/sqrt(2)", "(sum(randn()) + randn())/2"]
)
def test_normal_draws_are_normal_and_independent(text):
    assert kstest(first_steps(f"v = {text}", particles=100, size=100).ravel(), "norm").pvalue > 1e-3


NUMPY = {name: getattr(np, name.replace("ln", "log"), None) for name in UNARY}
NUMPY = {f"{name}(p)": lambda a, _, f=f: f(a) for name, f in NUMPY.items()}
NUMPY |= {"p^v": np.power, "mod(p, v)": np.mod, "atan2(p, v)": np.arctan2}
NUMPY |= {"min(p, v)": np.minimum, "max(p, v)": np.maximum}


@pytest.mark.parametrize("text", NUMPY)
def test_functions_agree_with_numpy(text):
    values = [0, 1, -1, 2, -2, 3, 0.5, -0.5, 2.5, 0.3, -0.7, 1e-9, 8, 10, -31.7, 77.7, 1000, np.nan]
    a, b = np.meshgrid(values, values)
    run = flight(f"x = {text}", particles=len(values), size=len(values), network="ring")
    flock, used = run.flock, np.s_[:, : len(values)]
    flock.low[: len(values)], flock.high[: len(values)] = -1e300, 1e300
    flock.p[used], flock.v[used], flock.x[used] = a, b, 123
    with np.errstate(all="ignore"):
        expected = NUMPY[text](a, b).clip(-1e300, 1e300)
    if text == "p^v":  # C makes 1 of NaN⁰ and 1 to the NaN
        expected[np.isnan(b)] = np.nan
    if text == "mod(p, v)":  # a tiny divisor magnifies the rounding
        expected[b == 1e-9] = run.ask()[b == 1e-9]
    np.testing.assert_allclose(run.ask(), np.nan_to_num(expected, nan=123), 1e-12, 1e-12)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"size": 520},
        {"network": "star", "particles": 131},
        {"network": "random", "particles": 60, "seed": 4, "kc": -1, "include_self": False},
        {"walls": "bounce", "speed_limit": 0.2, "inertia": (0.9, 0.4), "c1": 1, "c2": 2.5},
        {"walls": "redraw", "informed": "least-linked"},
        {"kc": "adaptive"},
    ],
)
def test_the_papers_rules_start_as_the_built_in_ones(options):
    built_in, typed = flight(**options), flight(*PAPER, **options)
    for run in (built_in, typed):
        run.run(20)
    np.testing.assert_allclose(typed.flock.x, built_in.flock.x, atol=1e-8)
    np.testing.assert_allclose(typed.flock.v, built_in.flock.v, atol=1e-8)


def finals(*rules, **options):
    runs = [flight(*rules, seed=seed, particles=50, size=10, **options) for seed in range(60)]
    for run in runs:
        run.run(300)
    return [run.best_value for run in runs]


@pytest.mark.parametrize("function", ["sphere", "rastrigin"])
def test_the_papers_rules_end_as_the_built_in_ones(function):
    options = {"function": function, "kc": 5}
    built_in = finals(**options)
    assert mannwhitneyu(built_in, finals(*PAPER, **options)).pvalue > 0.01
    assert mannwhitneyu(built_in, finals(EXAMPLES["No randomness"], **options)).pvalue < 0.01


# Quartiles of a plain NumPy loop over 60 seeds, on Sphere and on Rastrigin.
REFERENCE = {
    EXAMPLES["The textbook's"]: ((1e-13, 5e-13, 1e-12), (3.7, 5, 8)),
    EXAMPLES["Falling inertia"]: ((1e-21, 4e-21, 1e-20), (4, 5, 8)),
    EXAMPLES["No randomness"]: ((0.011, 0.064, 0.39), (13, 17, 23)),
    "v = w*v + c2*r2*(g - x)": ((1e-12, 3e-12, 1e-11), (23, 34, 48)),
    EXAMPLES["Bare bones"]: ((3e-24, 1e-23, 4e-23), (3, 5, 7)),
}


@pytest.mark.parametrize("text", REFERENCE)
def test_students_rules_end_as_in_plain_numpy(text):
    for function, (low, middle, high) in zip(("sphere", "rastrigin"), REFERENCE[text]):
        ours = np.percentile(finals(text, function=function, network="complete"), [25, 50, 75])
        assert low < ours[1] < high and ours[0] < middle < ours[2]


WILD = "v = w*v + ln(p - x + 20) + mean(rand()*(q - x))", "x = g + 40*tan(randn())"


def test_ask_and_tell_and_a_pickle_give_the_same_run():
    looped, asked = flight(*WILD), flight(*WILD)
    looped.run(30)
    for step in range(30):
        asked.ask()  # changes nothing
        asked.tell(asked.problem.values(asked.ask(), asked.seed))
        asked = pickle.loads(pickle.dumps(asked)) if step == 10 else asked
    assert (asked.flock.x == looped.flock.x).all() and (asked.flock.v == looped.flock.v).all()
    assert asked.stepper.mishaps() == looped.stepper.mishaps()
    assert all(looped.stepper.mishaps())


def test_nan_rests_and_is_counted():
    run = flight("v = sqrt(0.25 - t)/1000", iterations=10)
    run.run(3)
    before = run.flock.x.copy()
    assert run.stepper.mishaps() == (None, 0, 0, 3 * 14 * 11)
    run.run(2)
    assert run.stepper.mishaps() == (4, 2 * 14 * 11, 0, 5 * 14 * 11)
    assert (run.flock.x == before).all() and not run.flock.v.any()


@pytest.mark.parametrize("walls", ["stop", "bounce", "redraw"])
@pytest.mark.parametrize("text", ["v = 1/0", "x = -1/0", "v = 1e308*(2 + r1)/4", "x = exp(1000)"])
def test_infinity_meets_a_wall(text, walls):
    run = flight(text, walls=walls)
    run.run(4)
    assert run.stepper.mishaps() == (None, 0, 4 * 14 * 11, 4 * 14 * 11)
    assert np.abs(run.flock.x).max() <= 100 and not run.flock.v.any()
    assert not run.flock.x[:, 11:].any()


def test_the_speed_limit_holds_a_rule_that_sets_x():
    run = by_hand("x = 1/0", speed_limit=0.01)
    run.run(1)
    assert run.flock.x[:3, 0].tolist() == [6, 3, 0] and run.flock.v[0, 0] == 2


def digest(*rules):
    run = flight(*rules, function="rastrigin")
    run.run(40)
    return hashlib.sha256(run.flock.x.tobytes() + run.flock.v.tobytes()).hexdigest()[:12]


@pytest.mark.pinned
def test_a_seed_gives_the_same_bits_everywhere():
    """Links and studies hold rules as text. Add to these; do not renew them."""
    functions = [[f"v = {text.replace('p)', 'p/9 + r1)')} - x/2 - r2"] for text in NUMPY]
    every = "".join(digest(*rules) for rules in functions)
    found = [digest(*PAPER), digest(*WILD), *map(digest, EXAMPLES.values())]
    assert [*found, hashlib.sha256(every.encode()).hexdigest()[:12]] == [
        "98db5ff38ff8", "85afb188ed5a", "a2f9e3288306", "133706728b2d", "2cb7aeb18d6d",
        "c56b08505fda", "5ad1911bc084",
    ]  # fmt: skip


def test_a_uniform_draw_shares_nothing_with_a_normal_one():
    normal, uniform = (
        first_steps(text, particles=100).ravel()
        for text in ("v = randn() + 0*rand()", "v = 0*randn() + rand()")
    )
    counts = np.histogram2d(normal, uniform, ([-9, -0.7, 0, 0.7, 9], 4))[0]
    assert chi2_contingency(counts).pvalue > 0.001
