"""The charts and the roles' panel say what the engine measured."""

import re

import numpy as np
import pytest

import sipso
from tests.browser.actions import (
    button,
    downloaded,
    expect,
    iteration,
    move_kc,
    pixels,
    playhead,
    point_at_a_hub,
)

SIGMA, FITNESS = ".curves .chart:nth-last-child(2)", ".curves .chart:last-child"
MEANING = "the function's value; lower is better"
PLAIN = str.maketrans("−⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "--0123456789")


def number(label):
    return float(re.sub("10(?=[⁻⁰¹²³⁴-⁹])", "1e", label).translate(PLAIN))


def axes(page, chart):
    """The iterations at the two ends, and the values at the ticks."""
    iteration(page)
    said = page.locator(f"{chart} .surface canvas").get_attribute("aria-label")
    start, end, ticks = re.search(r"iterations (\d+) to (\d+), and ticks at (.*)\.$", said).groups()
    return (int(start), int(end)), [number(tick) for tick in ticks.split(", ")]


def called(page, module, function, *arguments):
    """Calls a function, given as text, with one of the player's modules and the arguments."""
    script = f"""async (given) => {{
      const names = performance.getEntriesByType("resource").map(({{ name }}) => name);
      const player = names.find((name) => name.endsWith("/hosts/page.js"));
      return ({function})(await import(new URL("../charts/{module}", player)), ...given);
    }}"""
    return page.evaluate(script, list(arguments))


def test_both_axes_follow_the_playhead_and_other_spans_are_a_click_away(bare):
    page = bare("/?function=sphere&at=20")
    across, early = axes(page, FITNESS)
    assert across == (0, 20) and min(early) > 10
    playhead(page).fill("600")
    across, later = axes(page, FITNESS)
    assert across == (0, 600) and min(later) < 1e-6 and max(later) >= 1
    button(page, "recent").click()
    across, recent = axes(page, FITNESS)
    assert across == axes(page, SIGMA)[0] == (500, 600) and max(recent) < 1e-3
    button(page, "whole run").click()
    across, whole = axes(page, FITNESS)
    assert across == (0, 1000) and min(whole) < min(later)


def test_ticks_stand_where_their_labels_say_in_any_range(bare):
    ranges = [(1e-200, 1e5), (2e-200, 3e-200), (23.4, 23.4), (0.3, 40), (1e-310, 1e308), (-7, -2)]
    ranges += [(-1.0316, -1.0316), (-1.03, 4e4), (-1e300, 1e300), (-1e-90, 0), (-5e4, -1e-80)]
    ticks = """({ scaleFor }, ranges) => ranges.map((ends) => {
      const scale = scaleFor(...ends), [low, high] = scale.widen(...ends.map(scale.height));
      return scale.ticks(low, high, 4).filter(([height]) => height >= low && height <= high)
        .map(([height, label]) => [height, label]);
    })"""
    heights = "({ scaleFor }, ends, values) => values.map(scaleFor(...ends).height)"
    page = bare("/?at=1")
    for ends, found in zip(ranges, called(page, "scale.js", ticks, ranges)):
        places, labels = zip(*found)
        assert len(set(labels)) >= 2, ends
        values = [number(label) for label in labels]
        assert called(page, "scale.js", heights, ends, values) == list(places), ends


def test_an_axis_never_cuts_off_a_line_and_never_jumps(bare):
    heights = np.cumsum(np.random.default_rng(1).standard_cauchy(300)).tolist()
    follow = """({ upward }, span, heights) => {
      const iterations = Int32Array.from(heights.keys()), all = Float64Array.from(heights);
      return Array.from({ length: 1197 }, (_, k) => upward(span, iterations, k / 4, all, all));
    }"""
    page = bare("/?at=1")
    for span, length in (("so far", 300), ("recent", 100)):
        ends = np.array(called(page, "span.js", follow, span, heights))
        for frame, (low, high) in enumerate(ends[::4]):
            shown = heights[max(0, frame - length) : frame + 1]
            assert low - 1e-9 <= min(shown) and max(shown) <= high + 1e-9
        assert np.abs(np.diff(ends, axis=0)).max() <= np.ptp(heights) / 47


def test_the_split_and_the_tips_are_the_engines(bare):
    page = bare("/?function=sphere&dimensions=2&iterations=2000&at=2000")
    swarm = sipso.Swarm("sphere", dimensions=2, seed=1).step(2000)
    hubs, others = swarm.diversity_by_role.values()
    assert 0 < hubs < others < 1e-45  # which 32-bit floats could not hold
    expect(page.locator(f"{FITNESS} .legend")).to_contain_text("other seeds")  # it redraws charts
    for chart, name, value in (
        (SIGMA, "hubs", hubs),
        (SIGMA, "non-hubs", others),
        (FITNESS, "non-hubs", swarm.fitness[~swarm.is_hub].mean()),
    ):
        surface = page.locator(f"{chart} .surface")
        surface.hover(position={"x": surface.bounding_box()["width"] - 5, "y": 10})
        row = page.locator(".tip div", has_text=re.compile(f"^{name}")).text_content()
        assert number(row.removeprefix(name)) == pytest.approx(value, rel=1e-3, abs=0)


def test_pointing_at_a_bar_a_particle_or_a_line_lights_its_degree_everywhere(bare):
    page = bare("/?at=60&iterations=60")
    expect(page.locator(f"{FITNESS} .legend")).to_contain_text("other seeds")
    panels = (".network", ".roles", FITNESS)
    calm = [pixels(page, panel) for panel in panels]

    def all_changed():
        return all(pixels(page, panel) != old for panel, old in zip(panels, calm))

    roles = page.locator(".roles .surface")
    roles.hover(position={"x": 32, "y": 60})
    swarm = sipso.Swarm("f1", seed=1).step(60)
    tip = page.locator(".tip")
    expect(tip).to_contain_text(f"{(swarm.degrees == 2).sum()} non-hubs of degree 2")
    shown = number(tip.text_content().split("F(k) = ")[1])
    assert shown == pytest.approx(swarm.fitness_by_degree[2], 1e-4) and all_changed()
    page.mouse.move(0, 0)
    iteration(page)
    point_at_a_hub(page, ".network")
    assert all_changed()
    page.locator(f"{FITNESS} .surface").hover()
    expect(tip.locator(".lit")).to_contain_text("k = ")
    assert all_changed()
    page.mouse.move(0, 0)
    assert [pixels(page, panel) for panel in panels] == calm


def test_the_comparison_is_chosen_in_its_legend_and_says_how_the_run_ends(bare, tmp_path):
    page = bare("/?at=1000")
    own, *others = (sipso.Swarm("f1", seed=seed).step(1000).best_value for seed in range(1, 22))
    verdict, choice = page.locator(f"{FITNESS} .legend"), page.get_by_label("Compare with")
    better = sum(other < own for other in others)
    expect(verdict).to_have_text(f"This run ends worse than {better} of 20 other seeds")
    button(page, "Step back").click()
    expect(verdict).to_have_text(MEANING)  # the end is not told before it has come
    button(page, "Step forward").click()
    move_kc(page, "ArrowLeft")
    moved = sipso.Swarm("f1", seed=1, kc=4).step(1000).best_value
    expect(verdict).to_have_text(f"This run ends better than kc = 5: {moved:.2g} against {own:.2g}")
    page.get_by_text("Options", exact=True).click()
    assert downloaded(page, "Save PNG", tmp_path).stat().st_size > 50_000
    seen = [pixels(page, chart) for chart in (SIGMA, FITNESS)]
    choice.select_option("none")
    expect(verdict).to_have_text(MEANING)
    assert not {pixels(page, chart) for chart in (SIGMA, FITNESS)} & set(seen)


def test_a_verdict_minds_ties_and_maximising(bare):
    page = bare("/?at=1")

    def said(behind, end=0, maximize=False, frame=1):
        given = behind, {"bestValue": [7, end], "maximize": maximize}, frame
        text = called(page, "comparison.js", "(m, ...all) => m.verdict(...all)", *given)
        return text.removeprefix("This run ends ")

    def seeds(better, worse):
        return {"choice": "seeds", "seeds": {"count": 20, "better": better, "worse": worse}}

    assert said(seeds(0, 0)) == "level with all 20 other seeds"
    assert said(seeds(0, 3)) == "better than 3 of 20 other seeds, level with 17"
    lane = {"label": "SIPSO, kc = 3", "kc": [3], "bestValue": [9, -2]}
    before = {"choice": "before", "before": {"lanes": [lane]}}
    assert said(before, -2) == "level with kc = 3"
    assert said(before, -1, maximize=True) == "better than kc = 3: −1 against −2"
    assert said(before, -2 + 1e-12) == "worse than kc = 3, by very little"
    assert said(before, 5, frame=0) == "So far better than kc = 3: 7 against 9"


def test_a_lessons_open_question_gets_no_comparison_and_no_whole_run(bare):
    page = bare("/lessons?lesson=hubs-guide")
    expect(page.get_by_label("Compare with")).to_be_hidden()
    expect(button(page, "whole run")).to_be_hidden()
    assert axes(page, SIGMA)[0] == (0, 10)


@pytest.mark.parametrize(
    ("words", "signs"),
    [
        ("algorithm=slpso", {1}),
        ("network=complete", {1}),
        ("network=star&particles=400&iterations=300", {1}),
        ("formula=floor(x^2)*floor(y^2)", {0, 1}),
        ("formula=-1-x^2-y^2&maximize=true", {-1}),
        ("formula=0*x*y", {0}),
    ],
)
def test_awkward_runs_keep_their_ticks(bare, words, signs):
    page = bare(f"/?{words}&at=300")
    ticks = axes(page, FITNESS)[1]
    assert set(np.sign(ticks)) == signs and ticks == sorted(set(ticks))
    assert len(axes(page, SIGMA)[1]) >= 2


def test_a_log_axis_marks_zero_only_once_a_line_has_met_it(bare):
    page = bare("/?algorithm=de&function=himmelblau&at=40")
    assert 0 not in axes(page, FITNESS)[1]
    playhead(page).fill("1000")
    assert 0 in axes(page, FITNESS)[1]
