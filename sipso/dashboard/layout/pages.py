"""Every page, declared once."""

from typing import Literal, NamedTuple

Part = Literal[
    "settings",  # it shares the user's settings with the other pages that have this part
    "algorithm",  # it flies the chosen algorithm and its switches, not a list of its own
    "player",
    "present",  # the player's button
    "switch",  # the player's "Change kc in mid-flight"
    "adaptive",  # "Adaptive kc", under More
    "motion",  # its Motion panel opens by itself, so no caption names a changed motion
    "offer",  # the player offers a newcomer another run
]


class Page(NamedTuple):
    title: str
    script: str  # Streamlit takes the address from its name
    params: tuple[str, ...] = ()  # of its address, beside a run's settings
    parts: tuple[Part, ...] = ()


RACE_PARAMS = ("lanes", "same_scale")
# fmt: off
PAGES = {
    "playground": Page(
        "Playground", "app.py", ("view", "present", "at"),
        ("settings", "algorithm", "player", "present", "switch", "adaptive", "motion", "offer")),
    "race": Page(
        "Race", "pages/race.py", ("view", *RACE_PARAMS, "present", "at"),
        ("settings", "player", "present", "adaptive")),
    "explore": Page(
        "Explore kc", "pages/explore.py",
        ("runs", "vary", "against", "show", "shown", "measure", "cell"), ("settings",)),
    "compare": Page(
        "Compare", "pages/compare.py", ("runs", "functions", "algorithms", "reference", "study"),
        ("settings",)),
    "paper": Page("The Paper", "pages/paper.py", ("part",)),
    "lessons": Page(
        "Lessons", "pages/lessons.py", ("lesson", "step", "guess", "view", "at"),
        ("algorithm", "player")),
}
# fmt: on
