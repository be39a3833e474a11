"""A rule's words, with all that books and programs hang on them: v_{id}(t+1), self.p_best[i].

Each becomes one token, so that the formulas' reader sees a plain name.
"""

import re
import unicodedata
from collections.abc import Iterable
from typing import NamedTuple

from sipso.problems.formula.source import Source
from sipso.problems.formula.tokens import ALIASES, FUNCTIONS, Token, levelled, tokenize

POINTS, SLIDERS = ("x", "v", "p", "l", "g", "q"), ("w", "c1", "c2")
# fmt: off
GREEK = dict(zip("αβγδεζηθκλμνξρστφχψωΔΦΩ", (
    "alpha", "beta", "gamma", "delta", "epsilon", "zeta", "eta", "theta", "kappa", "lambda", "mu",
    "nu", "xi", "rho", "sigma", "tau", "phi", "chi", "psi", "omega", "Delta", "Phi", "Omega",
)))
# fmt: on
_LETTERS = {name: letter for letter, name in GREEK.items()}

_PLACE, _WHOSE = "(?:x|pos|positions?|location)", "(?:particles?|current|swarm)?"


def _best(who: str, in_front: str = "") -> str:
    """A pattern for the names of someone's best point. The owners in `in_front` count only before
    "best", since best_particle is the swarm's best."""
    named = f"(?:{who}{in_front and '|'}{in_front})best|best(?:{who})"
    return f"(?:particles?|swarm)?(?:{_PLACE}|p)?(?:{named}){_PLACE}?"


# What a word means, by its letters without indices. A name that could mean two things is absent.
_MEANINGS = {
    "x": _WHOSE + _PLACE + "|particles|population|present",
    "v": _WHOSE + "(?:v|vel|velocity|velocities)",
    "p": "p|" + _best("personal|own", in_front="p|my|individual|particle"),
    "l": "(?-i:l)|pl|" + _best("l|n|neighbou?r(?:hood)?|informer"),
    "g": "g|gb|pg|yhat|" + _best("g|global|swarm"),
    "q": "(?-i:q)",
    "w": "w|ω|inertia(?:weight)?",
    "c1": "c1|φp|cp",
    "c2": "c2|φg|cg",
    "r1": "rp",
    "r2": "rg",
    "rand": "rand|random|rnd|runif|randomsample",
    "randn": "randn|standardnormal|rnorm",
    "uniform": "uniform|unif|unifrnd|(?-i:U)",
    "normal": "normal|gauss|gaussian|normrnd|normalvariate|(?-i:N)",
    "k": "(?-i:k)",
}
_NUMBERED_DRAW = re.compile("(?:r|u|rand|rnd|random)([1-9][0-9]?)", re.IGNORECASE)

# Copied from a page, x_{i,d} is xi,d.
_GLUED = re.compile("([xvpXVP]|[pg]best|r[12]|rand[12]|g(?=d))(i,?[dj]|g[dj]|[idj])")

_FONT = r"\\(?:math(?:bf|rm|it|cal)|boldsymbol|bm|vec|overrightarrow|text\w*|operatorname)\b"
_GROUP = r"\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}"
_STEM = re.compile(
    rf"""(?:(?:np|numpy|torch|Math|random|rng|self\.rng)\.)+(?P<draw>(?:rand|uniform|normal|gauss
        |standard_normal)[a-z_]*)
    | (?P<owner>(?:self|this|particles?|part|p|pop|swarm)(?:\[i\]|\(i\))?\.(?=[A-Za-z]))?
      (?P<stem>[A-Za-z]+(?:[0-9]+(?:[idj]{{1,2}}\b)?)?(?:(?<=\b[xvp]i),[dj]\b)?
        | φ[pg]\b | [{"".join(GREEK)}ŷ][0-9]*)\u20d7?
    | \\(?:var)?(?P<greek>{"|".join(_LETTERS)})(?![A-Za-z])
    | (?P<brace>\{{\s*(?={_FONT}|\\hat))?(?P<font>{_FONT}|\\hat\b)\s*
      (?:\{{\s*(?P<set>[A-Za-z][A-Za-z0-9]*)\s*\}} | (?P<one>[A-Za-z]))(?(brace)\s*\}})""",
    re.VERBOSE,
)
_STEP = r"(?:t|k|n|it|iter)[ ]*[-+][ ]*[0-9]+"
_MARK = rf"[ ]*(?:{_STEP}|[ijkg][dj]|[ijdkntg:]|it|iter|dim)[ ]*"
_MARKS = rf"{_MARK}(?:,{_MARK})*"
_LOWERED = re.compile(
    rf"""[ ]?_(?:{_GROUP} | \({_MARKS}\) | [tk][-+]1\b | {_FONT}{_GROUP}
        | [0-9]+(?:[idjf]{{1,2}}(?![a-z]))? | [A-Za-z]+[0-9]*(?:,[dj]\b)?)
    | [₀-₎ₐ-ₜᵢⱼ]+(?:,[ⱼₖ])? | \.(?:[Bb]est|[Pp]osition)\b""",
    re.VERBOSE,
)
_LABEL = rf"(?:{_FONT})?\{{?(?:[pgl]?[bB]est|new|old)\}}?"
_RAISED = re.compile(
    rf"""\^(?:\{{(?:{_MARKS}|\({_MARKS}\)|{_LABEL})\}} | \({_MARKS}\) | [tk][-+]1\b
        | (?:[ijdkntg]|[pgl]?best|new|old)(?![A-Za-z0-9])) | ⁽?[ᵗᵏ](?:[⁺⁻]¹)?⁾?""",
    re.VERBOSE,
)
_PRIME = re.compile("['′]")
_PART = re.compile(rf"{_STEP}|[A-Za-z]+|[0-9]+")
_IS_MARK = re.compile(rf"{_STEP}|[ijdknt]|it|iter|dim|new|old")
_SAME = {"next": "new", "updated": "new", "prev": "old", "previous": "old"}
_IDLE = re.compile(
    r"\b(?:const|let|var|double|float)[ ]+(?=\w+[ ]*=)|\\(?:begin|end)\{(?:aligned|gather\*?)\}"
)
# The names that a text sets, roughly: enough to tell its own d or mean from an index or a function.
_SET = re.compile(r"(?m)(?:^|[;,]|\b(?:where|with|and)\b)\s*(\w+(?:,[ ]*\w+){0,9})\s*(?:=|<-|←|:=)")
# What a statement's target has in brackets, as s and j in v[s][j] = …, are the text's indices.
_INDEXED_TARGET = re.compile(r"(?m)(?:^|;)\s*[\w.]+((?:[\[(][\w, :]+[\])])+)\s*(?:[-+*/]?=|<-|←)")
_WHOLE = re.compile(r"[^\W\d_]\w*")
_SIGNS = {
    "=": rf"←|⟵|\\(?:leftarrow|gets|coloneqq)(?![a-z])|(?:[~∼]|\\sim)(?=\s*(?:{_FONT}\{{)?[UN]\b)",
    "*": r"[⊗⊙∘]|\\(?:otimes|odot|circ)(?![a-z])",
    ";": r"\\\\",
}
# ∑ over the informers: with no limits, over a neighbourhood, or up to the degree.
_SUM = re.compile(
    rf"""(?:[∑Σ]|\\sum(?![a-z])(?:\\limits)?|sum(?=_))
    (?:\s*_(?: (?P<a>[jkmnq]) | [{{(]\s*(?P<b>[jkmnq])\s*(?:[}})]
        | (?:∈|\\in\b|in\b)\s*\{{?(?:{_FONT}\s*)?\{{?N
          (?:[ _i] | \(i\) | \{{i\}} | \}}(?=\}}*[_(]))*[}})]+
        | =\s*1\s*[}})]\^(?:[kK]|[{{(][kK](?:_i|_\{{i\}})?[}})])))| ⱼ)?""",
    re.VERBOSE,
)


class Word(NamedTuple):
    spelling: str  # without its marks
    meaning: str = ""  # unless the rule gives that spelling a value
    marks: tuple[str, ...] = ()  # indices and times: i, d, t+1, new
    raised: bool = False  # a time stands where a power would


def meaning_of(letters: str) -> str:
    if numbered := _NUMBERED_DRAW.fullmatch(letters):
        return f"r{numbered[1]}"
    found = (name for name, form in _MEANINGS.items() if re.fullmatch(form, letters, re.IGNORECASE))
    return next(found, "")


def _parts(script: str) -> list[str]:
    script = re.sub(r"\\[a-z]+", " ", unicodedata.normalize("NFKC", script).replace("−", "-"))
    parts = []
    for part in _PART.findall(script):
        glued = re.fullmatch("[ijkgl][dj]", part)
        parts += list(part) if glued else [_SAME.get(part, part).replace(" ", "")]
    return parts


def _stem_parts(found: re.Match[str]) -> list[str]:
    if found["draw"]:
        return [found["draw"].replace("_", "")]
    stem = found["stem"] or found["set"] or found["one"] or _LETTERS[found["greek"]]
    if stem == "ŷ" or found["font"] == r"\hat":
        return [stem.replace("ŷ", "y"), "hat"]
    if glued := _GLUED.fullmatch(stem):
        return [glued[1], *glued[2].replace(",", "")]
    if dated := re.fullmatch("([xvXV])(new|old)|(new|old)([xvXV]|Velocity|Position)", stem):
        return [part for part in dated.groups() if part]
    letters = stem.rstrip("0123456789")
    return [_SAME.get(stem) or _LETTERS.get(letters, letters) + stem[len(letters) :]]


def _word(parts: list[str], owner: str) -> Word:
    """Make a word of a name's parts. A point or a draw loses its index, but w_i and c_1i may be
    names of their own."""
    first = int(len(parts) > 1 and parts[0] not in ("new", "old"))
    marks = [part for part in parts[first:] if _IS_MARK.fullmatch(part)]
    letters = "".join(parts[:first] + [part for part in parts[first:] if part not in marks])
    meaning = meaning_of(letters)
    if letters == "y" and "i" in marks:  # Engelbrecht's, beside ŷ
        meaning = "p"
    if not meaning and "best" in letters.lower():
        if parts[-1] == "i" or re.fullmatch(r"(p|part|particle|.*i.)\.", owner.replace("this", "")):
            meaning = meaning_of(letters.lower().replace("best", "ownbest"))
        elif owner == "swarm.":
            meaning = meaning_of(f"swarm{letters}")
    if not meaning or (meaning in SLIDERS and set(marks) - {"t", "k", "t+1", "k+1"}):
        return Word("_".join(parts), "r" * (letters == "r"), tuple(marks) * (letters == "r"))
    return Word(letters, meaning, tuple(marks))


def _in_brackets(indices: Iterable[str] = ()) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """Patterns for marks in square and in round brackets: the usual marks, and `indices`."""
    mark = "|".join([_MARK, *(f"[ ]*{name}[ ]*" for name in indices)])
    marks = f"(?:{mark})(?:,(?:{mark}))*"
    square, round_ = rf"\[(?:{marks},?[ ]*)?\]", rf"[ ]*(?:\\left)?\({marks}(?:\\right)?\)"
    return re.compile(square), re.compile(round_)


class Words(dict[Token, Word]):
    """A text's tokens, and what each of its names was made of."""

    def __init__(self, source: Source) -> None:
        self.plain = levelled(source.text)
        self.sets = set(re.findall(r"\w+", " ".join(_SET.findall(self.plain))))
        found = re.findall(r"\b[A-Za-z]\w*", " ".join(_INDEXED_TARGET.findall(self.plain)))
        indices = sorted({name for name in found if not re.fullmatch(_MARK, name)})
        self.indices = {part for name in indices for part in _parts(name)}
        self.usual_brackets, self.own_brackets = _in_brackets(), _in_brackets(indices)
        self.tokens = tokenize(source._replace(names=frozenset()), self._read)

    def __missing__(self, token: Token) -> Word:
        return Word(token.text, meaning_of(token.text))

    def _read(self, at: int) -> tuple[list[Token], int] | None:
        text = self.plain
        if found := _IDLE.match(text, at):
            return [], found.end()
        for sign, pattern in _SIGNS.items():
            if found := re.compile(pattern).match(text, at):
                return [Token(sign.replace(";", ","), sign, at, found[0])], found.end()
        if found := _SUM.match(text, at):
            index = found["a"] or found["b"] or "j" * found[0].endswith("ⱼ")
            return [Token("∑", "∑", at, found[0], index)], found.end()
        found = _STEM.match(text, at)
        if found and self._is_left_to_formulas(found):
            return None
        word, end = self._scripted(found) if found else (Word(""), at)
        whole = _WHOLE.match(text, at)
        if whole and whole[0] in self.sets and whole.end() > end:  # Δx, größe
            word, end = Word(whole[0]), whole.end()
        if end == at:
            return None
        if not word.meaning and text[at:end] not in self.sets:
            inertia = text[at] == "w" and _STEM.match(text, at + 1)
            if inertia and self._scripted(inertia)[0].meaning == "v":  # wv
                word, end = Word("w", "w"), at + 1
        token = Token("name", word.spelling, at, text[at:end], word.spelling)
        self[token] = word
        return [token], end

    def _is_left_to_formulas(self, found: re.Match[str]) -> bool:
        stem, rest = found["stem"] or found["set"] or "", self.plain[found.end() :]
        if stem in ("np", "numpy", "math", "Math") and rest.startswith("."):
            return True
        whole = stem + re.split(r"\W", rest, maxsplit=1)[0]
        own = whole in self.sets and not (whole == stem and rest.startswith("("))
        name = ALIASES.get(stem.lower(), stem.lower())
        labelled = re.match("_[A-Za-z]{2}", rest)  # max_iter
        return name in (*FUNCTIONS, "pi") and not (own or labelled or found["owner"])

    def _scripted(self, found: re.Match[str]) -> tuple[Word, int]:
        text, end, owner = self.plain, found.end(), found["owner"] or ""
        parts, after, raised = _stem_parts(found), list[str](), False
        while True:
            word = _word(parts, owner)
            if script := _LOWERED.match(text, end):
                parts += _parts(script[0]) or ["_"]
            elif script := self._marks(word, end):
                more = ["new"] if script.re is _PRIME else _parts(script[0])
                for part in more:
                    is_index = part in self.indices and script.re in self.own_brackets
                    (after if is_index or _IS_MARK.fullmatch(part) else parts).append(part)
                raised |= script.re is _RAISED and any(part[0] in "tk" for part in more)
            else:
                return word._replace(marks=(*word.marks, *after), raised=raised), end
            end = script.end()

    def _marks(self, word: Word, at: int) -> re.Match[str] | None:
        """Match the indices or times after a name, in brackets or raised. Return None if they are a
        factor, a power or a function's arguments."""
        if word.spelling in ("t", "e", "clip") or word.meaning in ("uniform", "normal"):
            return None
        square, round_ = self.own_brackets
        if word.meaning not in POINTS:  # after a number, (p) is a factor, though v[p] has an index
            round_ = self.usual_brackets[1]
        forms: tuple[re.Pattern[str], ...] = (square, _RAISED, _PRIME, round_)
        if word.meaning in ("", "k"):
            forms = (square, round_)
        elif word.meaning.startswith("rand"):
            forms = (square, _RAISED)
        found = next(filter(None, (form.match(self.plain, at) for form in forms)), None)
        parts = set(_parts(found[0])) if found else set()
        is_value = parts & self.sets or ("g" in parts and word.meaning not in POINTS)
        return None if is_value else found
