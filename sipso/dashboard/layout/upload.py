"""Uploading a network."""

from typing import TYPE_CHECKING

import streamlit as st

from sipso.dashboard.layout.frame import complain
from sipso.dashboard.layout.session import Upload, edit, session, widget_changed
from sipso.dashboard.layout.state import PageState
from sipso.errors import InputError
from sipso.networks.listing import FORMATS
from sipso.runs.options import OPTIONS, UPLOADED
from sipso.text import for_markdown

if TYPE_CHECKING:
    from sipso.networks.columns import AmbiguousColumns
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
    from sipso.networks.columns import AmbiguousColumns
    from sipso.networks.files import read_network

    widgets, own = st.session_state, session()
    widget_changed()
    own.upload_error = None
    columns, headed = None, None
    if picked:
        columns, headed = [widgets[key] for key in _PICKS if widgets[key]], widgets["upload_headed"]
    else:
        own.upload_ambiguity = None
    file = widgets.get("network_file")
    if file is None and own.upload_shown:
        _remove_upload()
    own.upload_shown &= picked
    if file is None:
        return
    try:
        found = read_network(file.getvalue(), _MOST_NODES, columns, headed)
    except AmbiguousColumns as ambiguity:
        own.upload_ambiguity = ambiguity.with_traceback(None)  # which would keep the whole table
        own.upload_error = InputError(ambiguity.cause)
        widgets["upload_headed"] = ambiguity.headed
        widgets.update(zip(_PICKS, [*(at + 1 for at in ambiguity.likely), 0]))
    except InputError as error:
        own.upload_error = error.with_traceback(None)
    else:
        notes = (found.notes[0], _first_links(found), *found.notes[1:])
        own.upload = Upload(found.network, notes, name=file.name)
        own.upload_shown = True
        edit(network=UPLOADED)


def _remove_upload() -> None:
    own = session()
    if own.upload and own.shown and own.shown.values["network"] == own.upload.network:
        edit(network=None)
    own.upload = None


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
    own = session()
    if not file:
        own.upload_shown = False
        return
    with st.container(width=_WIDTH, key="upload_reply"):
        if error := own.upload_error:
            complain(error, "The network stays as it was.")
        if ambiguity := own.upload_ambiguity:
            _pick_columns(ambiguity, enabled)
        if not error and own.upload and own.upload.notes[1:]:
            st.caption(for_markdown(" ".join(own.upload.notes[1:2])))
    st.html(_SHOW_REPLY, unsafe_allow_javascript=True)


def _pick_columns(ambiguity: "AmbiguousColumns", enabled: bool) -> None:
    top = ambiguity.first_rows[0]
    numbers = range(1, len(top) + 1)
    st.table(
        {
            f"Column\xa0{k}": [_unbroken(row[k - 1]) for row in ambiguity.first_rows]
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
                on_change=widget_changed,
            )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.checkbox("The first row is a header", key="upload_headed", on_change=widget_changed)
        st.button("Read these columns", on_click=_read_upload, args=(True,), disabled=not enabled)


def _short(cell: str) -> str:
    line = " ".join(cell.split())
    return line if len(line) <= 24 else line[:23] + "…"


def _unbroken(cell: str) -> str:
    return for_markdown(_short(cell).replace(" ", "\xa0"))


def _first_links(upload: "NetworkFile") -> str:
    links = "; ".join(f"{_short(a)} – {_short(b)}" for a, b in upload.first_links)
    return f"First links: {links}" + "." * (not links.endswith((".", "…")))


def network_account(state: PageState) -> None:
    """What was done to the uploaded network, while it is in use."""
    upload = session().upload
    if upload and upload.notes and state.settings.network == upload.network:
        st.caption(for_markdown(" ".join(upload.notes)))
