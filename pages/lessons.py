"""Lessons: predict, watch, explain, try."""

import streamlit as st

from sipso.dashboard import lesson_parts, player
from sipso.dashboard.frame import notices, page
from sipso.settings import race_runs

with page("lessons") as link:
    text, stage = st.columns([1, 2.7], gap="medium")
    with text:
        lesson = lesson_parts.choose(link)
        revealed = lesson_parts.teach(lesson)
    with stage:
        settings, framing = link.settings, player.Framing.of(link)
        lesson_parts.lesson_controls(link, lesson)
        player.show(
            link,
            race_runs(settings, lesson.lanes) if lesson.lanes else (settings,),
            # The run waits at its start until the student has predicted.
            player.Framing(framing.view, framing.at if revealed else framing.at or 0),
            notices(link),
            lesson.same_scale,
            act=f"{link.visit} {lesson.slug} {revealed}",
            inspect=lesson.inspect if revealed else None,
            speed=lesson.speed,
            panels=lesson.shown,
            options={
                "links": "links" in lesson.shown,
                "ownBests": "personal bests" in lesson.shown,
            },
        )
