"""The sentence over a scene: what is sought, in how many dimensions, and how much is shown."""

from collections.abc import Sequence

from sipso.views.player.recording import Recording


def aim(recordings: Sequence[Recording]) -> str:
    first, size = recordings[0], recordings[0].dimensions
    entry = first.entry if all(one.entry is first.entry for one in recordings) else None
    usual = f"the {'highest' if first.sign < 0 else 'lowest'} point of your function"
    noun = "particles" if first.algorithm.has_velocities else "points"
    who = "These swarms" if len(recordings) > 1 else f"{first.network.size} {noun}"
    sought = f"{who} seek {entry.sought if entry else usual}, in {size} dimension{'s' * (size > 1)}"
    return f"{sought}{_shown(max(recordings, key=lambda one: one.network.size))}."


def _shown(recording: Recording) -> str:
    size, (_, lines, coordinates) = recording.dimensions, recording.buffer.positions.shape
    if not lines:
        if not recording.plane.coordinates:
            return "; the 2 directions of widest spread are shown"
        return "; only 2 are shown" * (size > 2)
    if recording.drawing:
        shown = f"; each particle is a whole {recording.drawing.noun}"
    elif coordinates < size:
        shown = f"; a line is one particle's first {coordinates} coordinates"
    else:
        shown = "; a line is one particle, through all its coordinates"
    count = recording.network.size
    return shown + f", and {lines} of the {count} are drawn" * (lines < count)
