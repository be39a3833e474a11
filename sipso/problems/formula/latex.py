"""What LaTeX's commands, and the fences that Unicode has for some of them, stand for."""

import re

# Layout that changes no value.
LAYOUT = (
    r"\$ | \\[,;:!\s()\[\]] | \\(?:begin|end)\{(?:equation|align|(?:display)?math)\*?\}"
    r"| ~(?=\s|\\) | &(?=\s*=) | \\(?:label|tag\*?)\{[^{}]*\} | \\no(?:number|tag)"
    r"| \\(?:displaystyle|textstyle|(?:no)?limits|q?quad|[bB]igg?(?=\s*\|))(?![a-z])"
)
# A font round one name. A bold x is the whole vector.
STYLED = (
    r"\\(?:math(?:bf|rm|it)|boldsymbol|bm|vec|text(?:rm|bf|it)?|operatorname\*?)(?![a-z])\s*"
    r"(?:\{\s*(?P<braced>[a-z][a-z0-9]*)\s*\} | (?P<bare>[a-z]))"
)
BOLD = re.compile(r"\\(?:mathbf|boldsymbol|bm|vec|textbf)|[𝐱𝒙]")
COMMAND = (
    r"(?:\\(?P<side>left|right|[bB]igg?[lr]?)(?![a-z])\s*)(?P<fence>\\[a-z]+|\\[{}|]|[()\[\]|])"
    r"| \\[a-z]+(?:(?<=\\atan)2|(?<=\\log)(?:10|2)(?=\s*\())? | \\[{}|] | [⌊⌋⌈⌉‖∥]"
)

# fmt: off
_MEANINGS = {
    "cdot": "*", "times": "*", "ast": "*", "div": "/", "bmod": "%", "frac": "frac", "dfrac": "frac",
    "tfrac": "frac", "sqrt": "root", "sum": "∑", "prod": "∏", "Sigma": "∑", "Pi": "∏", "{": "(",
    "}": ")", "(": "(", ")": ")", "[": "(", "]": ")", "lbrack": "(", "rbrack": ")", "vert": "|",
    "lvert": "abs (", "rvert": ")", "lVert": "norm (", "rVert": "‖)", "Vert": "‖", "‖": "‖",
    "∥": "‖", "lfloor": "floor (", "⌊": "floor (", "rfloor": ")", "⌋": ")", "lceil": "ceil (",
    "⌈": "ceil (", "rceil": ")", "⌉": ")", "dots": "…", "ldots": "…", "cdots": "…",
    "le": "≤", "leq": "≤", "leqslant": "≤", "lt": "<",
}
_SIDED = {("l", "|"): "abs (", ("r", "|"): ")", ("l", "‖"): "norm (", ("r", "‖"): "‖)"}
# fmt: on


def meaning(command: str, side: str | None) -> list[str] | None:
    """The signs and names that a command stands for. `side` is a \\left or \\right before it."""
    found = {"|": "|", r"\|": "‖"}.get(command) or _MEANINGS.get(command.removeprefix("\\"))
    if found is None:
        return None
    if side:
        hand = side[0] if side in ("left", "right") else side[-1]
        found = _SIDED.get((hand, found), found)
    return found.split()
