"""The real player, with the config that a real page gives it, but without Streamlit's front end."""

import json
from urllib.parse import urlsplit

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

from sipso.views.player.scripts import bundle

EMPTY = "/_stcore/health"  # a page of the server that loads nothing
# The least that our scripts and `settle` look for. The player stands about where a page has it.
_HTML = """<!doctype html><html lang="en"><title>Bare</title><link rel="icon" href="data:,">
<meta name="viewport" content="width=device-width, initial-scale=1">
<body style="margin: 50px 22px; --st-background-color: #fff; --st-text-color: #1f2933;
  --st-primary-color: #0072b2" data-testid="stApp" data-test-script-state="notRunning"
  data-test-connection-state="CONNECTED">
<div class="st-key-nav"></div>
<div class="st-key-dock" style="height: 78px; max-width: 600px"></div>
<div class="st-key-player"></div>"""
_MOUNT = """async ([path, loader, configs]) => {
  history.replaceState(null, "", path);
  const play = new Function(`${loader} return play;`)();
  for (const data of configs) {
    const host = document.querySelector(`.st-key-${data.role}`);
    if (host) play({ parentElement: host.attachShadow({ mode: "open" }), data });
  }
}"""


def _configs(port, path):
    """Runs the page on the server, and yields what it gives to our scripts."""
    request, address = BackMsg(), urlsplit(path)
    request.rerun_script.page_name = address.path.strip("/")
    request.rerun_script.query_string = address.query
    stream = f"ws://127.0.0.1:{port}/_stcore/stream"
    options = {"max_size": None, "proxy": None, "open_timeout": 120, "ping_interval": None}
    with connect(stream, subprotocols=["streamlit"], **options) as socket:
        socket.send(request.SerializeToString())
        while not (reply := ForwardMsg.FromString(socket.recv(150))).HasField("script_finished"):
            element = reply.delta.new_element
            assert not element.HasField("exception"), path
            if element.HasField("bidi_component"):
                yield json.loads(element.bidi_component.json)


def mount(page, port, path):
    """Puts the player of `path` on a page that is open at EMPTY."""
    page.set_content(_HTML)
    page.evaluate(_MOUNT, [path, bundle("hosts/loader.js"), list(_configs(port, path))])
