"""Pages take turns. Python runs one thread at a time anyway, and a queue finishes each page sooner
than a scramble does."""

import threading

_PATIENCE = 0.5  # seconds; then a page that is stuck, as in compiling, loses its turn
_queue: list[int] = []
_changed = threading.Condition()


def leave() -> None:
    with _changed:
        if threading.get_ident() in _queue:
            _queue.remove(threading.get_ident())
            _changed.notify_all()


def line_up() -> None:
    """Go to the back of the queue, and wait. Slow pages do so between their parts."""
    leave()
    with _changed:
        _queue.append(threading.get_ident())
        while _queue[0] != threading.get_ident():
            first = _queue[0]
            if not _changed.wait(_PATIENCE) and _queue[0] == first:
                del _queue[0]
                _changed.notify_all()


def wait_for_a_lull() -> None:
    """For background work, which gets what the pages leave."""
    with _changed:
        _changed.wait_for(lambda: not _queue, 2 * _PATIENCE)
