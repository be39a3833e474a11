"""What the player needs to edit a run's links: `LinksOffer` in network/editor.js."""

from collections.abc import Mapping
from typing import Any

from sipso.engine.algorithms import without_kc
from sipso.networks.generators import make_network
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.views.layout import node_places

MAX_EDITED_NODES = 200  # more stand too close for a pointer


def links_offer(settings: Settings, longest: int, asked: Mapping[str, Any]) -> dict[str, Any]:
    """The link editor's options. `longest` is the most characters that an address holds of a
    network, and `asked` is a lesson's `look.links`."""
    offer = {"longest": longest, **asked}
    if settings.particles > MAX_EDITED_NODES:
        return offer | {
            "refusal": f"Links can be edited on up to {MAX_EDITED_NODES} nodes, and this network "
            f"has {settings.particles}. Take “Network as edge list” below, edit the file, and "
            "upload it under More."
        }
    if not settings.applies("network"):
        return offer | _fixed(settings)
    if "start" in asked:
        word = OPTIONS["network"].read(asked["start"])
        start = make_network(
            word, settings.particles if isinstance(word, str) else None, settings.seed
        )
        places = node_places(start, word).round(4).ravel().tolist()
        offer["started"] = {"text": start.to_text(), "places": places}
    return offer


def _fixed(settings: Settings) -> dict[str, Any]:
    """The refusal to edit a fixed network. It offers the same rule on an editable one, if any."""
    own = settings.method
    if not own.has_network:
        return {"refusal": f"{own.label} has no network."}
    free = without_kc(own.hubs == "everybody")
    return {
        "refusal": f"{own.label} always runs on the {own.network} network. {free.label} makes the "
        "same run on it, and takes any other.",
        "instead": {
            "label": f"Go on as {free.label}",
            "edits": {"algorithm": free.name, "network": own.network},
        },
    }
