"""What a name in a rule stands for: which quantity, of which particle, and at which time."""

import re
from typing import NamedTuple

from sipso.engine.typed.words import POINTS, SLIDERS, Word, Words
from sipso.errors import quoted
from sipso.problems.formula.dialect import Dialect
from sipso.problems.formula.program import Program
from sipso.problems.formula.tokens import OPENING, Token, spelled
from sipso.problems.formula.tree import FormulaError, Node
from sipso.problems.formula.values import Number

KNOWN = (
    "A rule knows x, v, p or pbest, l or lbest, g or gbest, q, w, c1, c2, r1, r2, …, rand(), "
    "randn(), t, iteration, iterations and k, and the names that it sets"
)
_COUNTS = ("iteration", "iterations")
_HINTS = {
    "(?-i:χ|η|K)": "For constriction, start with: {0} = 0.7298; c1 = 2.05; c2 = 2.05",
    "φ_?[12]": "Books use it both for c1 and for c1*r1, so write the one meant",
    "φ": "For the sum of the pulls, start with: {0} = c1 + c2",
    "local_?best.*": "Books use it both for p and for l, so write the one meant",
    ".*best.*|pb|p_b": "Whose best is it: its own (p), its best informer's (l) or the swarm's (g)?",
    "(?-i:T)|(max|n|num|total)?_?(t|it|iters?|iterations?|epochs?|gen|generations?)(_?max)?": (
        "Write iteration for the count, and iterations for the run's length. t is their ratio, "
        "from 0 to 1"
    ),
    "RAND_?MAX": "Leave it out: rand() already lies between 0 and 1",
    "v_?max": "The speed limit acts after the rule",
    "f|fit|fitness|cost": "A rule sees points, but not their values",
}
_PLAIN = Dialect("", set(), "", *[False] * 9)  # mathematics as people type it


class Line(NamedTuple):
    """A statement. In its tree, "line" is an earlier one's value, and "old" a former x or v."""

    target: Token
    name: str
    time: str
    tree: Node
    value: Node  # with the earlier lines written out


class Names(Program):
    def __init__(self, text: str, words: Words) -> None:
        super().__init__(text, _PLAIN, zero=False)
        self.word, self.lines, self.draws = words, list[Line](), 0
        self.indices: list[str] = []  # of the open sums; empty where one names none
        self.targets: list[Token] = []  # of all statements
        steps = (mark for word in words.values() for mark in word.marks)
        self.clocks = {found[1] for mark in steps if (found := re.match(r"(\w+)[-+]", mark))}
        raised = (mark for word in words.values() if word.raised for mark in word.marks)
        self.raises_times = any(re.search("[-+]", mark) for mark in raised)
        self.first: dict[object, tuple[object, Token]] = {}  # of what must not vary in a rule

    def written_out(self, node: Node) -> Node:
        if node.op == "line":
            return self.lines[int(node.value)].value
        if node.op == "old":
            return node.args[0]
        return Node(node.op, tuple(map(self.written_out, node.args)), node.value)

    def key(self, token: Token) -> str:
        """The key under which a name is set: its meaning for x and v, or else its spelling."""
        word = self.word[token]
        if word.meaning in ("x", "v") and "old" in word.marks:
            return f"{word.meaning}_old"
        return word.meaning if word.meaning in ("x", "v") else word.spelling.replace("_", "")

    def _same(self, what: object, value: object, token: Token) -> Token | None:
        """Record the first value of `what`. If this one differs, return the first one's token."""
        before, other = self.first.setdefault(what, (value, token))
        return other if before != value else None

    def _split(self, token: Token) -> tuple[str, tuple[str, ...]]:
        """Split a name's marks into its time ("+1", "+0", "new", "old" or "") and its indices."""
        word, times, indices = self.word[token], [], []
        for mark in word.marks:
            clock, step = re.split("(?=[-+])|$", mark)[:2]
            if mark not in self.indices and clock in (*self.clocks, "t", "new", "old"):
                times.append(mark if mark in ("new", "old") else step or "+0")
            else:
                indices.append(mark)
        if len(times) > 1:
            raise self.fail(f"{token.written} has two times", token)
        if word.raised and not self.raises_times:
            problem = f"this could be a power or the step's number. Write pow({word.spelling}, …)"
            raise self.fail(f"this is ambiguous: {problem}, or {word.spelling} alone", token)
        return "".join(times), tuple(indices)

    def _check_particle(self, token: Token, indices: tuple[str, ...]) -> None:
        """Refuse indices that differ: x_j beside x_i would be another particle's position."""
        for place, index in enumerate(indices or "i"):
            if other := self._same(("index", place), index, token):
                raise self.fail(
                    f"{token.written} and {other.written} have different indices. A rule sees no "
                    "other particle, but for the bests l, g and q",
                    token,
                )

    def _check_spelling(self, token: Token, meaning: str) -> None:
        if other := self._same(meaning, self.word[token].spelling, token):
            problem = f"{token.written} and {other.written} could be one thing or two"
            raise self.fail(f"this is ambiguous: {problem}. Write them alike, or rename one", token)

    def assign(self, target: Token, tree: Node) -> None:
        word, name = self.word[target], self.key(target)
        time, indices = self._split(target)
        if word.meaning in POINTS[2:]:
            problem = f"{target.written} is a best point, which the swarm keeps up by itself"
            raise self.fail(f"{problem}. Choose another name", target)
        if name in ("x", "v"):
            self._check_particle(target, indices)
            self._check_spelling(target, name)
            if time not in ("", "+0", "+1", "new"):
                raise self.fail(f"a rule sets {name} for the next step, as in {name}(t+1)", target)
        self.lines.append(Line(target, name, time, tree, self.written_out(tree)))
        self.names[target.name] = Number(tree)

    def quantity(self, token: Token) -> Node | None:
        """The node for a name's value, or None if the name is a function's or is unknown."""
        word, name = self.word[token], self.key(token)
        time, indices = self._split(token)
        if self._may_be_indexed(word):
            raise self.fail(
                f"this is ambiguous: it could be a factor or an index of {word.spelling}. Write *, "
                "or leave it out: a rule treats all particles and coordinates alike"
            )
        meaning = word.meaning or word.spelling
        if self.indices and meaning in POINTS:
            meaning, indices = self._in_sum(token, meaning, indices)
        if meaning in ("x", "v", "p"):
            self._check_particle(token, indices)
        elif meaning == "k" and indices not in ((), ("i",)):
            raise self.fail("a rule sees only the particle's own degree, k", token)
        elif meaning not in POINTS and meaning[0] != "r" and "k" in indices:
            raise self._time_or_factor(token)
        if name in ("x", "v"):
            self._check_spelling(token, name)
        for at in reversed(range(len(self.lines))):
            if self.lines[at].name == name and (time != "new" or self.lines[at].time):
                if self._is_latest(token, time, self.lines[at]):
                    return Node("line", value=at)
                break
        else:
            late = any(self.key(target) == name for target in self.targets)
            if late and name not in ("x", "v", *SLIDERS):
                raise self.fail(
                    f"{token.written} is used before it has a value. Only x and v are kept from "
                    "one step to the next: set it in an earlier line or, if it is the velocity, "
                    "write v",
                    token,
                )
            if late and name in SLIDERS:
                self.notices[
                    f"Above the line that sets it, {name} is the slider's. Only x and v are kept "
                    "from one step to the next."
                ] = None
        return self._given(token, word, meaning, time, indices)

    def _may_be_indexed(self, word: Word) -> bool:
        """Whether the next bracket could be an index. After a point, any ( or [ could. After
        another name, only one that holds a whole number or `iteration`."""
        if self.token.kind not in OPENING or self.token.text == "{":
            return False
        draws = word.meaning.startswith(("rand", "uniform", "normal")) and self.token.kind == "("
        inside = spelled(self._inside()).strip()
        counts = inside.isdigit() or (inside == "iteration" and inside not in self.word.sets)
        return word.meaning in POINTS or (counts and not draws)

    def _time_or_factor(self, token: Token) -> FormulaError:
        name = self.word[token].spelling
        problem = f"{token.written} could be {name} at that step, or a product"
        return self.fail(f"this is ambiguous: {problem}. Write {name} alone, or with *", token)

    def _in_sum(
        self, token: Token, meaning: str, indices: tuple[str, ...]
    ) -> tuple[str, tuple[str, ...]]:
        if not indices or (indices[0] == "i" and self.indices[-1] not in indices):
            return meaning, indices
        if indices[0] == self.indices[-1] and meaning in ("p", "q"):
            return "q", indices
        if meaning == "p" or set(indices) & set(self.indices):
            raise self.fail(
                f"this is ambiguous: {token.written} could be the particle's own or an informer's. "
                f"Write {meaning} for its own. Of an informer, a rule sees only its best, q",
                token,
            )
        return meaning, indices

    def _is_latest(self, token: Token, time: str, line: Line) -> bool:
        """Whether a name means the value that `line` set, not that from the start of the step."""
        if line.name not in ("x", "v"):
            if time not in ("", line.time, "+0" if self.word[token].meaning else ""):
                raise self._time_or_factor(token)
            return True
        if time == line.time or {time, line.time} <= {"", "+1"}:
            return True
        if time and line.time and time not in ("+1", "new"):
            return False
        problem = f"{token.written} could be the old {line.name} or the new one"
        raise self.fail(f"this is ambiguous: {problem}. Write {line.target.written}", token)

    def _given(
        self, token: Token, word: Word, meaning: str, time: str, indices: tuple[str, ...]
    ) -> Node | None:
        if meaning in POINTS:
            self._check_present(token, meaning, time)
            if meaning == "q" and not self.indices:
                problem = "q is each informer's best, so it belongs inside mean(…) or sum(…)"
                raise self.fail(problem, token)
            replaced = any(line.name == meaning for line in self.lines)
            return Node("old", (Node(meaning),)) if replaced else Node(meaning)
        if re.fullmatch("r[0-9]*", word.meaning) or meaning in SLIDERS:
            if time not in ("", "+0"):
                self._check_present(token, meaning, time)
            if meaning in SLIDERS:
                return Node(meaning)
            return self._named_draw(token, meaning, indices)
        if meaning == "k" and time:
            raise self._time_or_factor(token)
        return Node(meaning) if meaning in ("t", "k", "pi", "e", *_COUNTS) else None

    def _check_present(self, token: Token, meaning: str, time: str) -> None:
        """Refuse a quantity from another step. A rule that sets v(t) may start from v(t−1)."""
        moved = (target for target in self.targets if self.key(target) in ("x", "v"))
        from_last = any(self._split(target)[0] == "+0" for target in moved)
        if time in ("+1", "new") and meaning in ("x", "v"):
            raise self.fail(f"{token.written} is used before it has a value", token)
        two = time and self._same(("time", meaning), time, token)
        if time in ("", "old"):  # x − x_old
            two = two or self._same(("age", meaning), time, token)
        if two or time not in ("", "+0", "old", *["-1"] * from_last):
            problem = f"{token.written} is of another step. A rule sees only the present {meaning}"
            raise self.fail(problem, token)

    def _named_draw(self, token: Token, meaning: str, indices: tuple[str, ...]) -> Node:
        each = bool(self.indices) and self.indices[-1] in indices
        if meaning == "r" or each:
            if self._same(("once", self.word[token].spelling), token.at, token):
                problem = f"{token.written} could be the same draw again or a fresh one"
                raise self.fail(f"this is ambiguous: {problem}. Write r1 or rand()", token)
            return self.fresh("rand")
        self._check_spelling(token, meaning)
        if self.indices:
            self.notices[
                f"{meaning} is one draw for all informers. For a fresh one each, write rand()."
            ] = None
        return Node("r", value=int(meaning[1:]))

    def fresh(self, kind: str) -> Node:
        self.draws += 1
        return Node(f"each {kind}" if self.indices else kind, value=self.draws)

    def unknown(self, token: Token) -> FormulaError:
        name = self.word[token].spelling
        hints = (hint for form, hint in _HINTS.items() if re.fullmatch(form, name, re.IGNORECASE))
        hint = next(hints, "").format(name)
        hint = hint and f"{hint}{'' if hint.endswith('?') else '.'} "
        return self.fail(f"unknown name {quoted(token.written or name)}. {hint}{KNOWN}", token)
