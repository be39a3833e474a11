import dataclasses
from types import MappingProxyType

import pytest

from sipso.dashboard.layout.contenders import Lineup
from sipso.dashboard.layout.state import read_page
from sipso.lessons.reader import read_lessons
from sipso.views.player.spec import SceneSpec


def test_reading_a_page_needs_no_session_and_changes_nothing():
    words = MappingProxyType({"kc": "99", "lanes": "gpso,sipso", "sead": "2"})
    state = read_page("race", words)
    assert (state.query["kc"], state.carried["kc"], state.rejected) == ("14", "14", ("sead",))
    assert [run.label for run in state.spec.runs] == ["GPSO", "SIPSO, kc = 14"]
    with pytest.raises(dataclasses.FrozenInstanceError):
        state.at = 3


def test_a_formulas_goal_stays_the_formulas():
    words = {"functions": "f2,formula", "function": "f2", "formula": "x^2+y", "goal": "3"}
    state = read_page("compare", words)
    assert state.query.items() >= {"formula": "x^2+y", "goal": "3"}.items()
    assert "goal" not in state.carried
    assert read_page("compare", state.query).query == state.query


def test_a_lessons_address_keeps_a_default_that_the_student_chose():
    lessons = read_lessons()[0]
    lessons = (dataclasses.replace(lessons[0], params={"inertia": "0.9"}),)
    state = read_page("lessons", {"inertia": "0.7298"}, lessons=lessons)
    assert read_page("lessons", state.query, lessons=lessons).settings.inertia == 0.7298


def test_a_lane_that_leaves_a_setting_out_has_the_shared_value():
    state = read_page("race", {"lanes": "sipso,sipso:informed=random"})
    lineup = Lineup.of(state.lanes, state.settings)
    assert (lineup.way, *map(lineup.title, lineup.words)) == ("informed", "hubs", "random")


@pytest.mark.parametrize("algorithm", ["gpso", "lpso", "slpso", "de"])
def test_a_rival_on_a_tiny_network_can_be_asked_for_and_shared(algorithm):
    state = read_page("playground", {"algorithm": algorithm, "network": "4:0-1"})
    assert state.settings.particles == 4
    assert SceneSpec.read(state.spec.request()) == state.spec
    assert read_page("playground", state.query).settings == state.settings
