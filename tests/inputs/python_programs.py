"""Random Python functions. Nothing here comes from the reader, and many of them fail in Python."""

HEADS = [
    ("import numpy as np\nimport math", "np.", "math."),
    ("import numpy as xp, math as np", "xp.", "np."),
    ("from math import *\nimport numpy", "numpy.", ""),
    ("from numpy import *\nimport math as m", "", "m."),
    ("import numpy as np, math\nfrom math import cos as abs, pi as e", "np.", "math."),
]
# Names that mathematics or Python would give a meaning of their own.
NAMES = ["a", "b", "s", "w", "x", "y", "e", "n", "i", "D", "x1", "xi", "pi", "sum", "total"]


class Writer:
    """`kinds` has what each name holds: a "number", a "whole" one, an "array" or a "list"."""

    def __init__(self, dice):
        self.dice, self.kinds, self.helper = dice, {}, False
        self.head, self.np, self.math = dice.choice(HEADS)

    def pick(self, common, rare=()):
        """Fills in one pattern. The rare ones are those that a reader may well refuse."""
        patterns = rare if rare and self.dice.random() < 0.05 else common
        return self.fill(self.dice.choice(patterns))

    def fill(self, pattern):
        text, *parts = pattern.split("$")
        writers = {
            "N": self.number, "W": self.whole, "A": self.array, "L": self.list, "V": self.vector,
            "G": self.comprehension, "n": lambda: self.np, "m": lambda: self.math,
            "o": lambda: self.dice.choice("+-*+-*/"), "X": lambda: self.point,
        }  # fmt: skip
        self.depth += 1
        for part in parts:
            text += writers[part[0]]() + part[1:]
        self.depth -= 1
        return text

    def named(self, *kinds):
        return [name for name, kind in self.kinds.items() if kind in kinds]

    def is_leaf(self):
        return self.dice.random() < self.depth / 3.5

    def whole(self):
        common = ["0", "1", "1", "2", "-1", "len($X) - 1", *self.named("whole") * 5]
        return self.pick(common, ["-2", "3", "$W + 1", "$W - 1", "-$W", "len($X) - 3", "3 ^ 1"])

    def number(self):
        if self.is_leaf():
            return self.pick(["2", "0.5", "$mpi", "$X[$W]", *self.named("number", "whole") * 2])
        common = [
            "$N $o $N", "$N $o $N", "($N $o $N)", "-$N**2", "2**-$mcos($N)", "($N) % 3", "abs($N)",
            "$msin($N)", "max($N, $N)", "min([$N, $N, 1])", "sum($V)", "max($V)", "$nmin($V)",
            "$nsum($V)", "$nprod($V)", "$nmean($V)", "($A).sum()", "len($V)", "($V)[$W]",
            "sum($G)", "max($G)", "$nlinalg.norm($A)", "$ndot($A, $A)", "float($N)",
            *["g($N)", "g($N, k=$N)", "g(k=2, t=$N)", "$nsum(g($A))"] * self.helper,
        ]  # fmt: skip
        rare = [
            "$N // 2", "($W ^ 2)", "(0 < $N < 2)", "sum($V, $W)", "$nsum($V, 0)", "$nmax($V, 0)",
            "$nmax($N, 0)", "max($V, default=0)", "max($V, key=abs)", "round($N, 1)", "int($N)",
            "$nsum($A, axis=0)", "$nsum($A, axis=-1)", "$nlinalg.norm($A, 1)", "($A) @ ($A)",
            "$mlog(2 + abs($N), 3)", "($N or 1)", "($N if $N else 1)", "(~$W)", "True",
            "($mfloor($N) ^ 1)", "pow($W, 2, 3)", "$nsum([$A, $A])", "$nsum([$A for k in (1, 2)])",
            "sum(max($L, $L))", "($A).size", "round($N)", "$nsum($A, dtype=int)",
        ]  # fmt: skip
        return self.pick(common, rare)

    def array(self):
        if self.is_leaf():
            return self.pick(["$X", *self.named("array") * 2])
        common = [
            "($A $o $A)", "($A $o ($N))", "(($N) $o $A)", "(-$A**2)", "$ncos($A)", "$narray($L)",
            "$nmaximum($A, $N)", "$narange(1, len($X) + 1)", "$nones(len($X))", "$nasarray($A)",
            "$A.copy()", "$A[:]", "($A[1:] $o $A[:-1])", "($A $o $L)",
        ]  # fmt: skip
        rare = ["$A[$W:]", "$A[:$W]", "$A[$W:$W]", "$A[::-1]", "$A[$narange($W)]", "($A + [$N])"]
        return self.pick(common, [*rare, "$nzeros_like($A)", "$narray([1, 2, 3])[1:]"])

    def list(self):
        common = ["[$G]", "[$G]", "list($A)", "[$N, $N, $N]", *self.named("list") * 3]
        rare = ["($L + $L)", "($L + [$N])", "($L * 2)", "($W * $L)", "([$N] * len($X))"]
        rare += ["$L[$W:]", "$L[:$W]", "($N, $N)", "[$N]", "$L.copy()", "range($W, 4)"]
        return self.pick(["list($X)"] if self.depth > 4 else common, rare)

    def vector(self):
        return self.pick(["$A", "$A", "$L"])

    def loop_head(self):
        first, second = self.dice.sample(NAMES, 2)
        head, kinds = self.dice.choice([
            ("{} in $V", ["number"]), ("{} in $X", ["number"]), ("{} in range(len($X))", ["whole"]),
            ("{} in range(1, len($X))", ["whole"]), ("{} in range($W, 3)", ["whole"]),
            ("{}, {} in enumerate($V)", ["whole", "number"]),
            ("{}, {} in enumerate($V, $W)", ["whole", "number"]),
            ("{}, {} in zip($V, $V)", ["number"] * 2),
            ("{}, {} in zip($X, $X[1:])", ["number"] * 2),
        ])  # fmt: skip
        head = self.fill(head).format(first, second)
        self.kinds |= zip((first, second), kinds)
        return head

    def comprehension(self):
        outer = dict(self.kinds)
        head = self.loop_head() + self.pick([""], [" if $N", " for k in (1, 2)"])
        text, self.kinds = f"{self.number()} for {head}", outer
        return text

    def loop(self, nested=False):
        total, lines = self.dice.choice(NAMES), []
        kind = self.dice.choice(["number", "number", "number", "list", "array"])
        if self.kinds.get(total) != kind or (kind != "number" and self.dice.random() < 0.8):
            starts = {
                "number": (["0", "1", "$N"], []),
                "list": (["[]"], ["$L"]),
                "array": (["$nzeros(len($X))", "$nzeros_like($X)"], ["$narray([0] * len($X))"]),
            }
            lines.append(f"{total} = {self.pick(*starts[kind])}")
        self.kinds[total] = kind
        lines += [self.pick([""], [f"w = {total}"])]
        if lines[-1]:
            self.kinds["w"] = kind
        before = dict(self.kinds)
        self.kinds |= {"k": "whole"} if kind == "array" else {}
        head = self.fill("k in range(len($X))") if kind == "array" else self.loop_head()
        steps = {
            "number": ["# += $N", "# -= $N", "# *= $N", "# = $N + #", "# = max(#, $N)", "# /= 2"],
            "list": ["#.append($N)"],
            "array": ["#[k] = $N"],
        }
        rare = ["# = $N", "# = 2*# + 1", "break", "continue", "return $N", "#[0] = 1", "# += [1]"]
        body = [self.assignment()] if self.dice.random() < 0.2 else []
        body += self.loop(True) if not nested and self.dice.random() < 0.1 else []
        body.append(self.pick(steps[kind], rare).replace("#", total))
        if self.dice.random() < 0.9:  # else what follows may read the loop's own names
            self.kinds = {name: kind for name, kind in before.items() if name not in head.split()}
            self.kinds[self.point] = self.kinds.get(self.point, "array")
        return [*lines, f"for {head}:", *(f"    {line}" for line in body)]

    def assignment(self):
        (name, other), kinds = self.dice.sample(NAMES, 2), self.kinds
        if self.dice.random() < 0.25:
            name = self.dice.choice(list(kinds))
            return self.fill(f"{name} $o= {self.dice.choice(['$N', '$N', '$V'])}")
        pattern, *set_to = self.dice.choice([
            ("{} = $N", "number"), ("{} = $N", "number"), ("{} = $A", "array"),
            ("{} = $X", "array"),
            ("{} = $L", "list"), ("{} = $W", "whole"), ("{}, {} = $N, $A", "number", "array"),
            ("{} = {} = $A", "array", "array"), ("{}, {} = $V", "number", "number"),
            ("{} = $X[1:]", "array"), ("{}: float = $N", "number"), ("{} = ($G)", "list"),
        ])  # fmt: skip
        text = self.fill(pattern).format(name, other)
        kinds |= zip((name, other), set_to)
        return text

    def program(self):
        dice, self.depth, self.point = self.dice, 0, self.dice.choice(["x", "x", "p"])
        outer, name = [self.head], dice.choice(["a", "b", "e"])
        self.kinds = {name: "number"}
        outer.append(f"{name} = 3")
        if dice.random() < 0.4:
            step = dice.choice(["pass", "pass", "t = t + 1", "t += 1"])
            outer.append(f"def g(t, k={name}):\n    {step}\n    return t*k + {name}")
            outer.append(dice.choice(["", f"{name} = 0.25"]))
            self.helper = True
        self.kinds[self.point], body = "array", []
        for _ in range(dice.randrange(4)):
            body += self.loop() if dice.random() < 0.4 else [self.assignment()]
        used = [f"{self.np}sum({name})" for name in self.kinds if dice.random() < 0.3]
        last = " + ".join([self.number(), *used, *["g(1)"] * self.helper, f"{self.point}[0]"])
        body += [self.pick([""], ["return $N", "assert True", "pass"]), f"return {last}"]
        lines = [*outer, f"def f({self.point}):", *(f"    {line}" for line in body if line.strip())]
        return "\n".join(filter(None, lines))


def program(dice):
    return Writer(dice).program()
