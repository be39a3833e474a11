"""Lessons: predict, watch, explain, try."""

import streamlit as st

from sipso.dashboard.layout import lesson_parts, player
from sipso.dashboard.layout.frame import notices, page

with page("lessons") as state:
    text, stage = st.columns([1, 2.7], gap="medium")
    with text:
        lesson = lesson_parts.choose(state)
        revealed = lesson_parts.teach(state, lesson) if lesson else False
    with stage:
        if lesson:
            lesson_parts.lesson_controls(state, lesson)
            notices(lesson_parts.lesson_rule(state, lesson))
            player.show(state, **lesson.look(revealed, state.at, state.unread))
        else:
            notices(state)
