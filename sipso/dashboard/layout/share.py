"""Sharing a moment: its address and QR code."""

import io
from urllib.parse import urlsplit

import segno
import streamlit as st

from sipso.dashboard.layout.downloads import download_run
from sipso.dashboard.layout.state import PageState
from sipso.dashboard.server.address import is_loopback, shared_url
from sipso.networks.network import Network
from sipso.runs.options import UPLOADED


@st.dialog("Share this moment")
def share_dialog(state: PageState, iteration: int, page_url: str) -> None:
    """`page_url` is the browser's own. Streamlit's would be that of a page that frames ours."""
    query = state.query | {"at": str(iteration)}
    url = shared_url(page_url, st.get_option("server.address"), query)
    st.code(url, language=None, wrap_lines=True)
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
