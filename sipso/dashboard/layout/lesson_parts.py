"""The parts of the Lessons page."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from sipso.dashboard.layout import controls
from sipso.dashboard.layout.frame import go_to
from sipso.dashboard.layout.rule_editor import rule_editor
from sipso.dashboard.layout.session import LessonStep, session, widget_changed
from sipso.dashboard.layout.state import PageState
from sipso.lessons.controls import LISTED, Controls
from sipso.lessons.reader import STEPS, Lesson, letter
from sipso.text import for_markdown

_NARROWED = {"function": controls.function, "algorithm": controls.algorithm}


def choose(state: PageState) -> Lesson | None:
    """The list of lessons. Returns the chosen one, or None if its file cannot be read."""
    lesson = state.lesson
    if lesson and state.step:  # the teacher chooses
        return lesson
    titles = {one.slug: f"{at}. {one.title}" for at, one in enumerate(state.lessons, 1)}
    titles |= {one.slug: f"{one.file} cannot be read" for one in state.faulty_lessons}
    controls.bound(
        st.selectbox, "lesson", state.query["lesson"], "Lesson",
        lambda new: dict.fromkeys(state.params) | session().link("lessons", new),
        options=titles, format_func=titles.get,
        help="Each takes about five minutes, and has its own link.",
    )  # fmt: skip
    if lesson and lesson.encoding_note:
        st.caption(for_markdown(lesson.encoding_note))
    return lesson


def _step(state: PageState, lesson: Lesson) -> tuple[str, int | None]:
    """The step that is shown, and the student's prediction. In a class, the address gives both."""
    guess, explained = session().steps.get(lesson.slug, LessonStep())
    if state.step:
        guess = None if state.guess is None else state.guess - 1
    if guess not in range(len(lesson.choices)):  # the teacher may have removed a choice
        guess = None
    return state.step or STEPS[0 if guess is None else 1 + explained], guess


def teach(state: PageState, lesson: Lesson) -> bool:
    """The text, a step at a time. Says whether the prediction is over."""
    steps, key = session().steps, f"lesson_{lesson.slug}"
    (step, guess), led = _step(state, lesson), bool(state.step)
    if led and guess is not None:  # a student who is let go stays where the class was
        steps[lesson.slug] = LessonStep(guess, step == "explain")

    def move(guess: int | None, explained: bool) -> None:
        widget_changed()
        steps[lesson.slug] = LessonStep(guess, explained)
        if guess is None:
            session().params.pop("at", None)

    place = "above" if lesson.hands_on else "over"  # on a phone
    # Each step has a box of its own, so that it opens scrolled to its top.
    with st.container(key=f"lesson_text_{place}_{lesson.slug}_{step}"):
        if step == "predict":
            st.subheader("Predict")
            st.markdown(lesson.text["predict"])
            for at, choice in enumerate(lesson.choices):
                if led:
                    st.markdown(f"**{letter(at)}** {choice}")
                    continue
                st.button(choice, f"{key}_{at}", on_click=move, args=(at, False), width="stretch")
        elif step == "watch":
            st.subheader(lesson.second_step)
            if guess is not None:
                st.caption(f"You predicted: {lesson.choices[guess]}")
            st.markdown(lesson.text["watch"])
            if not led:
                st.button("Explain", type="primary", on_click=move, args=(guess, True))
        else:
            st.subheader("Explain")
            st.markdown(f"{lesson.feedback(guess)}\n\n{lesson.text['explain']}")
            st.subheader("Try")
            st.markdown(lesson.text["try"])
            if not led:
                _onward(state, lesson, partial(move, None, False))
    return step != "predict"


def _onward(state: PageState, lesson: Lesson, start_again: Callable[[], None]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        for following in state.lessons[state.lessons.index(lesson) + 1 :][:1]:
            go_to("lessons", "Next lesson →", session().link("lessons", following.slug))
        st.button("Start again", on_click=start_again)


def _offered(state: PageState, lesson: Lesson) -> Controls:
    """What a challenge bars is for afterwards, or for putting back what a link has changed."""
    challenge = lesson.challenge
    if not challenge or _step(state, lesson)[0] == "explain":
        return lesson.controls
    return {
        name: options
        for name, options in lesson.controls.items()
        if name in challenge.changes
        or getattr(state.settings, name) != getattr(challenge.start, name)
    }


def lesson_rule(state: PageState, lesson: Lesson) -> PageState:
    """The editor, in a place that is always there. Returns the state less its notices."""
    with st.container(key="optional_lesson_rule"):
        wanted = "rule" in _offered(state, lesson) and state.types_rule
        return rule_editor(state) if wanted else state


def lesson_controls(state: PageState, lesson: Lesson) -> None:
    offered = {name: one for name, one in _offered(state, lesson).items() if name != "rule"}
    with controls.bar():
        for name, options in offered.items():
            # The address's own value joins the choices, as a widget must be able to show it.
            listed = [tuple(dict.fromkeys([*options, state.values[name]]))] if options else []
            if name in _NARROWED:
                _NARROWED[name](state, *listed)
            elif name == "network":
                controls.network(state, *listed, width=190)
            elif name == "kc":
                controls.kc()
            elif name == "seed":
                controls.seed(state)
            elif name in LISTED:
                controls.choice(state, name, *listed, width=150)
            else:
                controls.switch(state, name)
