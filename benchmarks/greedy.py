"""Five visitors who each keep asking for one of the dearest things that a page allows."""

import asyncio
import random
from urllib.parse import urlencode

from benchmarks.visitors import Room, Visitor

_LONG = {"iterations": 5000}
_RASTRIGIN = {"formula": "sum(x^2 - 10*cos(2*pi*x) + 10)", "dimensions": 300} | _LONG
_DENSE = {"network": "complete", "particles": 500}
# The page, and its address. Each run costs from 6 to 24 seconds, and the study 26 minutes.
DEAREST = (
    ("", _RASTRIGIN),
    ("", _DENSE | {"formula": "sum(x^2 - 10*cos(2*pi*x) + 10)", "dimensions": 30} | _LONG),
    ("", _DENSE | {"rule": "v = w*v + mean(3*rand()*(q - x))", "iterations": 3700}),
    ("race", _DENSE | _LONG | {"lanes": "gfipso,sfipso,sipso", "view": "pca"}),
    ("compare", _RASTRIGIN | {"runs": 50}),
)


async def ask_for_more(room: Room, page: str, words: dict[str, object]) -> None:
    """With all that stands beside the picture, and a new seed as soon as it has come."""
    async with room.connect() as socket:
        visitor = Visitor(room, socket)
        while True:
            visitor.query = urlencode(words | {"seed": random.randrange(10**8)})
            await visitor.rerun(page)
            if visitor.request:
                await asyncio.gather(visitor.post("scene", visitor.request), visitor.other_runs())
