"""The debrief alone on a light page, with its parts answered by the test."""

import json

from sipso.game.debrief import PARTS, debrief
from sipso.views.player.scripts import WEB, bundle


def open_debrief(page, url, game, particle, earlier=(), failing=()):
    """Returns the list of the parts that the page asks for. Those in `failing` fail once."""
    sheets = "".join((WEB / name).read_text() for name in ("class/common.css", "game/debrief.css"))
    html = f"""<!doctype html><meta charset=utf-8><meta name=viewport content="width=device-width">
      <link rel=icon href=data:,><style>{sheets}</style><div id=here></div><script type=module>
      {bundle("game/debrief.js", ("showDebrief",))}
      const data = {json.dumps(debrief(game, particle, earlier))};
      window.show = () => showDebrief(here, data, (name) => fetch("part/" + name));
      show();</script>"""
    asked = []

    def answer(route):
        asked.append(name := route.request.url.rsplit("/", 1)[1])
        if name in failing and asked.count(name) == 1:
            return route.fulfill(status=502)
        body, kind = PARTS[name](game)
        return route.fulfill(body=body, content_type=kind)

    page.route(f"{url}/debrief", lambda route: route.fulfill(body=html, content_type="text/html"))
    page.route(f"{url}/part/*", answer)
    page.goto(f"{url}/debrief")
    return asked
