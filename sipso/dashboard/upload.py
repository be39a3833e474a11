"""Uploading a network."""

import streamlit as st

from sipso.dashboard.frame import complain
from sipso.dashboard.link import Link, edit, stay
from sipso.errors import InputError
from sipso.options import OPTIONS, UPLOADED
from sipso.text import for_markdown

_MOST_NODES = (OPTIONS["particles"].limits or (0, 0))[1]


def _read_upload() -> None:
    from sipso.networks.files import read_network

    state = st.session_state
    stay()
    state.pop("upload_error", None)
    if state["network_file"] is None:
        return
    try:
        state["upload"] = read_network(state["network_file"].getvalue(), _MOST_NODES)
    except InputError as error:
        state["upload_error"] = error
    else:
        edit(network=UPLOADED)


def network_upload(enabled: bool) -> None:
    st.file_uploader(
        "Your own network",
        key="network_file",
        on_change=_read_upload,
        disabled=not enabled,
        max_upload_size=5,
        width=400,
        help="An edge list or adjacency matrix (CSV, TSV, text, xlsx), GraphML, GML, GEXF or "
        f"Pajek, of up to {_MOST_NODES} nodes.",
    )
    if error := st.session_state.get("network_file") and st.session_state.get("upload_error"):
        complain(error, "The network stays as it was.")


def network_account(link: Link) -> None:
    """What was done to the uploaded network, while it is in use."""
    upload = st.session_state.get("upload")
    if upload and link.settings.network == upload.network:
        st.caption(for_markdown(" ".join(upload.notes)))
