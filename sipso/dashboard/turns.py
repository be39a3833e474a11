"""Pages take turns. Python runs one thread at a time anyway, and a queue finishes each page sooner
than a scramble does."""

import threading

_PATIENCE = 0.5  # seconds; after that a page goes ahead, so a stuck one holds nobody up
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
        _changed.wait_for(lambda: _queue[0] == threading.get_ident(), _PATIENCE)


def wait_for_a_lull() -> None:
    """For background work, which gets what the pages leave."""
    with _changed:
        _changed.wait_for(lambda: not _queue, 2 * _PATIENCE)
