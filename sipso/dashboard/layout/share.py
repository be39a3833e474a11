"""Sharing a moment: its address and QR code."""

import io
from urllib.parse import urlencode, urlsplit, urlunsplit

import segno
import streamlit as st

from sipso.dashboard.layout.downloads import download_run
from sipso.dashboard.layout.state import PageState
from sipso.dashboard.server.address import address_for_others, is_loopback
from sipso.networks.network import Network
from sipso.runs.options import UPLOADED


def shared_url(page_url: str, served_on: str | None, query: dict[str, str]) -> str:
    """A lecturer who browses to localhost must hand out the address that students can reach."""
    parts = urlsplit(page_url)
    place = parts.netloc
    if is_loopback(parts.hostname or "") or parts.hostname in ("0.0.0.0", "::"):
        host = address_for_others(served_on or "0.0.0.0")
        place = host + (f":{parts.port}" if parts.port else "")
    return urlunsplit((parts.scheme, place, parts.path or "/", urlencode(query, safe=":,"), ""))


@st.dialog("Share this moment")
def share_dialog(state: PageState, iteration: int, page_url: str) -> None:
    """`page_url` is the browser's own. Streamlit's would be that of a page that frames ours."""
    query = state.query | {"at": str(iteration)}
    url = shared_url(page_url, st.get_option("server.address"), query)
    st.code(url, language=None)
    try:
        picture = io.BytesIO()
        segno.make(url, error="l", micro=False).save(picture, kind="png", scale=8)
        st.container(horizontal_alignment="center").image(
            picture.getvalue(), width=320, alt="The link as a QR code"
        )
    except segno.DataOverflowError:
        st.info("This link is too long for a QR code.")
    network = state.settings.network
    if query.get("network") == UPLOADED:
        st.warning(
            "Your network is too large for a link, so whoever opens it must upload the same file. "
            "The download below does hold it."
        )
    elif isinstance(network, Network) and network.names:
        st.info("The link carries your network's links, but not its node names.")
    if is_loopback(urlsplit(url).hostname or ""):
        st.info("This link works on this computer only. For a class, start with `--host 0.0.0.0`")
    with st.container(horizontal=True):
        download_run(state.spec, "shared")
