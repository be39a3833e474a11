"""Uploading a network."""

from typing import TYPE_CHECKING

import streamlit as st

from sipso.dashboard.frame import complain
from sipso.dashboard.link import Link, edit, stay
from sipso.errors import InputError
from sipso.networks.listing import FORMATS
from sipso.options import OPTIONS, UPLOADED
from sipso.text import for_markdown

if TYPE_CHECKING:
    from sipso.networks.columns import ColumnsInDoubt
    from sipso.networks.files import NetworkFile

_MOST_NODES = (OPTIONS["particles"].limits or (0, 0))[1]
_WIDTH, _MOST_SHOWN = 400, 8
# The reply falls below the edge of a small screen, and grows as its widgets load.
_SHOW_REPLY = """<script>
document.querySelectorAll(".st-key-upload_reply").forEach((reply) =>
  new ResizeObserver(() => reply.scrollIntoView({ block: "nearest" })).observe(reply));
</script>"""
_PICKS = {"upload_from": "One end", "upload_to": "Other end", "upload_tie": "No link if 0"}


def _read_upload(picked: bool = False) -> None:
    from sipso.networks.columns import ColumnsInDoubt
    from sipso.networks.files import read_network

    state = st.session_state
    stay()
    state.pop("upload_error", None)
    columns, headed = None, None
    if picked:
        columns, headed = [state[key] for key in _PICKS if state[key]], state["upload_headed"]
    else:
        state.pop("upload_doubt", None)
    file = state.get("network_file")
    if file is None:
        return
    try:
        state["upload"] = read_network(file.getvalue(), _MOST_NODES, columns, headed)
    except ColumnsInDoubt as doubt:
        state["upload_doubt"] = doubt.with_traceback(None)  # which would keep the whole table
        state["upload_error"] = InputError(doubt.cause)
        state["upload_headed"] = doubt.headed
        state.update(zip(_PICKS, [*(at + 1 for at in doubt.likely), 0]))
    except InputError as error:
        state["upload_error"] = error.with_traceback(None)
    else:
        edit(network=UPLOADED)


def network_upload(enabled: bool) -> None:
    file = st.file_uploader(
        "Your own network",
        key="network_file",
        on_change=_read_upload,
        disabled=not enabled,
        max_upload_size=5,
        width=_WIDTH,
        help=f"Up to {_MOST_NODES} nodes, as {FORMATS}.",
    )
    if not file:
        return
    state = st.session_state
    with st.container(width=_WIDTH, key="upload_reply"):
        if error := state.get("upload_error"):
            complain(error, "The network stays as it was.")
        if doubt := state.get("upload_doubt"):
            _pick_columns(doubt, enabled)
        if not error and "upload" in state:
            st.caption(for_markdown(_first_links(state["upload"])))
    st.html(_SHOW_REPLY, unsafe_allow_javascript=True)


def _pick_columns(doubt: "ColumnsInDoubt", enabled: bool) -> None:
    top = doubt.first_rows[0]
    numbers = range(1, len(top) + 1)
    st.table(
        {
            f"Column\xa0{k}": [_unbroken(row[k - 1]) for row in doubt.first_rows]
            for k in numbers[:_MOST_SHOWN]
        },
        border="horizontal",
        hide_index=True,
    )
    with st.container(horizontal=True, wrap=False):
        for key, label in _PICKS.items():
            st.selectbox(
                label,
                [0, *numbers] if key == "upload_tie" else numbers,
                format_func=lambda k: f"{k}: {_short(top[k - 1])}" if k else "–",
                key=key,
                on_change=stay,
            )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.checkbox("The first row is a header", key="upload_headed", on_change=stay)
        st.button("Read these columns", on_click=_read_upload, args=(True,), disabled=not enabled)


def _short(cell: str) -> str:
    line = " ".join(cell.split())
    return line if len(line) <= 24 else line[:23] + "…"


def _unbroken(cell: str) -> str:
    return for_markdown(_short(cell).replace(" ", "\xa0"))


def _first_links(upload: "NetworkFile") -> str:
    links = "; ".join(f"{_short(a)} – {_short(b)}" for a, b in upload.first_links)
    return f"First links: {links}" + "." * (not links.endswith((".", "…")))


def network_account(link: Link) -> None:
    """What was done to the uploaded network, while it is in use."""
    upload = st.session_state.get("upload")
    if upload and link.settings.network == upload.network:
        read, *notes = upload.notes
        st.caption(for_markdown(" ".join([read, _first_links(upload), *notes])))
