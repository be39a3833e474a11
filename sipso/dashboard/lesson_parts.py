"""The parts of the Lessons page."""

import os
from pathlib import Path

import streamlit as st

from sipso.dashboard import controls
from sipso.dashboard.frame import link_to
from sipso.dashboard.link import Link, stay
from sipso.errors import InputError, one_of
from sipso.lessons.reader import FOLDER_VARIABLE, Lesson, lesson_files, read_lesson
from sipso.options import OPTIONS
from sipso.text import for_markdown
from sipso.views.projection import write_view

_NARROWED = {"function": controls.function, "algorithm": controls.algorithm}


def choose(link: Link) -> Lesson:
    """Files are read afresh each time, so a teacher's edit shows on reloading."""
    folder, lessons = os.environ.get(FOLDER_VARIABLE), {}
    for slug, path in lesson_files(Path(folder) if folder else None).items():
        try:
            lessons[slug] = read_lesson(path)
        except InputError as error:
            link.notices.append((error, "It is left out."))
    slugs = list(lessons)
    slug = link.get("lesson", lambda word: one_of("lesson", word, slugs), slugs[0], str)
    controls.bound(
        st.selectbox, "lesson", slug, "Lesson",
        lambda new: dict.fromkeys([*OPTIONS, "view"]) | {"lesson": new}, options=slugs,
        format_func=lambda word: f"{slugs.index(word) + 1}. {lessons[word].title}",
        help="Each takes about five minutes, and has its own link.",
    )  # fmt: skip
    if lessons[slug].doubt:
        st.caption(for_markdown(lessons[slug].doubt))
    st.session_state["next_lesson"] = [*slugs, None][slugs.index(slug) + 1]
    link.raw = lessons[slug].words | {"view": write_view(lessons[slug].view)} | link.raw
    return lessons[slug]


def teach(lesson: Lesson) -> bool:
    """The text, a step at a time. Says whether the student has predicted."""
    state, key = st.session_state, f"lesson_{lesson.slug}"
    guess, explained = state.get(key, (None, False))

    def move(guess: int | None, explained: bool) -> None:
        stay()
        state[key] = (guess, explained)

    if guess is None:
        st.subheader("Predict")
        st.markdown(lesson.text["predict"])
        for at, choice in enumerate(lesson.choices):
            st.button(choice, f"{key}_{at}", on_click=move, args=(at, False), width="stretch")
    elif not explained:
        st.subheader("Watch")
        st.caption(f"You predicted: {lesson.choices[guess]}")
        st.markdown(lesson.text["watch"])
        st.button("Explain", type="primary", on_click=move, args=(guess, True))
    else:
        st.subheader("Explain")
        opening = "As you predicted" if guess == lesson.answer else "The answer"
        st.markdown(f"**{opening}:** {lesson.choices[lesson.answer]}\n\n{lesson.text['explain']}")
        st.subheader("Try")
        st.markdown(lesson.text["try"])
        with st.container(horizontal=True, vertical_alignment="center"):
            st.button("Start again", on_click=move, args=(None, False))
            if state["next_lesson"]:
                link_to("lessons", "Next lesson →", {"lesson": state["next_lesson"]})
    return guess is not None


def lesson_controls(link: Link, lesson: Lesson) -> None:
    with controls.bar():
        for name, options in lesson.controls.items():
            # The choices are widened by the link's own value, which a widget must be able to show.
            listed = [tuple(dict.fromkeys([*options, link.values[name]]))] if options else []
            if name in _NARROWED:
                _NARROWED[name](link, *listed)
            elif name == "network":
                controls.network(link, *listed, width=190)
            elif name == "kc":
                controls.kc(link, adaptive=False)
            elif name == "seed":
                controls.seed(link)
            else:
                controls.switch(link, name)
