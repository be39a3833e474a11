"""The limits of classes, and how a request past one is refused. docs/class.md lists them."""

import math
import time
from collections.abc import Hashable

from cachetools import LRUCache

from sipso.errors import InputError

DAY = 86_400  # seconds
ONLINE = 12  # seconds since a browser was last connected
MAX_CLASSES, MAX_SEATS, MAX_ACTIVITIES, MAX_TEACHER_DEVICES = 200, 400, 200, 10
MAX_POOLED = 20  # runs from one seat, in one pool
MAX_GAMES, MAX_ROUND_SECONDS = 20, 300
MAX_NAME = 60  # characters
MAX_ADDRESS = 8_000  # characters
MAX_REQUEST = 30_000  # bytes
MAX_STORE = 100_000_000  # bytes
MAX_STREAMS, MAX_OWN_STREAMS = 2_000, 6  # past these, a browser polls
KEPT_DAYS, MAX_HOMEWORK_DAYS = 90, 60


class Refusal(InputError):
    """A request that is refused, with its HTTP status. With `wait`, it may be sent again."""

    def __init__(self, cause: str, status: int = 409, wait: float = 0) -> None:
        super().__init__(cause)
        self.status, self.wait = status, math.ceil(wait)


class Rate:
    """Allows each sender `burst` events at once, and then `per_second`.

    Past that, up to `line` more may wait for their turn, and the rest are refused.
    """

    def __init__(self, what: str, burst: int, per_second: float, line: int = 0) -> None:
        self.what, self.burst, self.per_second, self.line = what, burst, per_second, line
        self._left: LRUCache[Hashable, tuple[float, float]] = LRUCache(100_000)

    def check(self, sender: Hashable, spend: bool = False) -> float:
        """Refuse a sender who has no event left. Return the seconds until their turn."""
        left, since = self._left.get(sender, (self.burst, time.monotonic()))
        left = min(self.burst, left + (time.monotonic() - since) * self.per_second)
        if left + self.line < 1:
            wait = math.ceil((1 - left - self.line) / self.per_second)
            raise Refusal(f"too many {self.what}; wait {wait} s", 429, wait)
        if spend:
            self._left[sender] = left - 1, time.monotonic()
        return max(0, 1 - left) / self.per_second

    def spend(self, sender: Hashable) -> None:
        self.check(sender, spend=True)
