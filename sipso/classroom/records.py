"""All that is stored of a class. These fields are the store's format: a new one needs a default."""

from dataclasses import dataclass, field
from typing import Any, get_args

VOTE, POOL, CHALLENGE = "vote", "pool", "challenge"
SCREENS = ("code", "run", "results")
Params = dict[str, str]


@dataclass(frozen=True)
class Class:
    id: str  # its code
    started: float  # times are seconds since 1970
    used: float  # by its teacher, to within a day
    asks: str = ""  # what students tell the teacher: "name", "student number" or nothing
    door_open: bool = True
    topic: int = 0  # where the teacher is; 0 at the start
    step: str = ""  # of a lesson
    following: bool = False
    moves: int = 0  # a student's page goes to the teacher's place whenever this changes
    activity: int = 0  # the one whose results the projector shows
    screen: str = "code"
    flying: list[list[int]] = field(default_factory=list)  # on the projector: seat, run and lane


@dataclass(frozen=True)
class Teacher:
    id: str  # the digest of one device's key


@dataclass(frozen=True)
class Seat:
    id: int  # past MAX_SEATS if it is simulated
    key: str  # its digest
    name: str
    seed: int
    joined: float
    real_name: str = ""
    simulated: bool = False
    removed: bool = False
    asked: str = ""  # what the real name answers, as the teacher may ask for another thing later


@dataclass(frozen=True)
class Topic:
    """A lesson or a run that the class was taken to. It is the server's own copy of a lesson."""

    id: int
    title: str
    page: str  # as an address names it
    params: Params  # of the run, with its lanes and view
    slug: str = ""  # the rest is a lesson's
    question: str = ""
    choices: list[str] = field(default_factory=list)
    right: int = 0
    challenge: str = ""
    task: str = ""
    measure: str = ""
    controls: dict[str, list[str]] = field(default_factory=dict)
    network: dict[str, Any] | None = None  # a drawing of it, if the challenge is about links
    rule_titles: dict[str, str] = field(default_factory=dict)  # by the rule's text


@dataclass(frozen=True)
class Activity:
    id: int
    topic: int
    kind: str
    opened: float
    closes: float | None = None  # a time in the past if it is closed
    revealed: bool = False  # a vote's tally
    first_seed: int = 0  # of the ranking's seeds, drawn when a challenge has closed
    ranking: list[dict[str, Any]] | None = None  # None again once it is out of date

    def is_open(self, now: float) -> bool:
        return self.closes is None or now < self.closes


@dataclass(frozen=True)
class Answer:
    activity: int
    seat: int
    time: float
    choice: int | None = None
    runs: list[Params] = field(default_factory=list)  # one in a challenge
    results: list[dict[str, Any]] = field(default_factory=list)  # of the runs scored so far

    @property
    def id(self) -> str:
        return f"{self.activity}/{self.seat}"


@dataclass(frozen=True)
class Game:
    """With its players' moves, this gives every depth and every move of the engine's."""

    id: int
    seed: int
    particles: int
    network: str
    kc: int | str
    seconds: int  # of a round; 0 if the teacher moves on by hand
    played: int = 0  # the rounds that have closed
    shown: bool = True  # or else the class is elsewhere, and the game waits


@dataclass(frozen=True)
class Player:
    game: int
    seat: int
    place: int  # in the order in which particles are given out
    moves: list[list[float] | None] = field(default_factory=list)  # by round; None if silent

    @property
    def id(self) -> str:
        return f"{self.game}/{self.seat}"

    def move_in(self, round_: int) -> list[float] | None:
        return self.moves[round_ - 1] if round_ <= len(self.moves) else None


Record = Class | Teacher | Seat | Topic | Activity | Answer | Game | Player
KINDS: dict[str, type[Record]] = {kind.__name__.lower(): kind for kind in get_args(Record)}
