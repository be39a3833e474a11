"""From Python's text to statements, by `ast`. The text is never compiled or run."""

import ast
import re
import unicodedata
import warnings
from collections.abc import Iterator
from textwrap import dedent, indent

from sipso.problems.formula.hints import instead
from sipso.problems.formula.source import IDLE_DECORATOR, without_comments
from sipso.problems.formula.statements import Assign, Fill, Function, Loop, Result, Statement
from sipso.problems.formula.tokens import Token, levelled, whole_name
from sipso.problems.formula.tree import MAX_DEPTH, MAX_HEIGHT, FormulaError

# A construct's name, and the word for its hint. Any other statement goes by its first word.
_UNREAD: dict[type, tuple[str, str]] = {
    ast.IfExp: ("if", "if"),
    ast.Compare: ("a comparison", "if"),
    ast.BoolOp: ("a choice by and or or", "if"),
    ast.Lambda: ("a lambda within an expression", "map"),
    ast.Starred: ("unpacking with *", ""),
    ast.NamedExpr: (":=", ""),
    ast.Dict: ("a dictionary", ""),
    ast.DictComp: ("a dictionary", ""),
    ast.Set: ("a set", ""),
    ast.SetComp: ("a set", ""),
}
_FACTOR = re.compile(r"(?:[+(=,[]|(?<![*/%])-|return) *[0-9][0-9.]*(?=\()")  # as in 100(y - x)
_RAISED = re.compile("⁻?[⁰¹²³⁴-⁹]+")


class NotPython(FormulaError):
    """Raised where Python would fail too, so the text may be mathematics, like np.cos(2pi x)."""


class Parsed(list[Token]):
    """An expression's tree. Its tokens are only its calls, which show the main function."""

    tree: ast.AST


def _as_pasted(text: str) -> Iterator[str]:
    """Yield the text, and then guesses at what it was before a page or a paste changed it."""
    yield (text := _FACTOR.sub(r"\g<0>*", text))
    text = re.sub(r"(?m)^(\w+)\(([a-z, ]+)\) *=", r"\1 = lambda \2:", text)
    text = _RAISED.sub(lambda found: f"**{found[0]} ", without_comments(text))
    text = levelled(unicodedata.normalize("NFKC", re.sub("[\u200b\ufeff]", "", text)))
    text = re.sub(r"(?<!import \*)(?<=[-+*/]) *\n|\\ +\n", "\\\\\n", text.expandtabs())
    yield dedent(text)
    first, *rest = re.split(r"(?<=\S) *\n", text, maxsplit=1)
    text = f"{dedent(first)}\n{dedent(''.join(rest))}"
    yield text
    yield re.sub(r"(?ms)^(def .*?: *\n)(.*)", lambda m: m[1] + indent(m[2], " "), text)


def _changes(node: ast.AST) -> bool:
    """Whether this node, inside an assert, could change a value."""
    word = getattr(node, "attr", None) or getattr(node, "arg", None)
    return isinstance(node, ast.NamedExpr) or word in ("out", "fill", "shuffle", *vars(list))


class Code:
    def __init__(self, text: str, powers: bool) -> None:
        """Parse the text. With `powers`, ^ is taken for **."""
        self.text, self.powers = text.replace("\r\n", " \n").replace("\r", "\n"), powers
        self.typed, faults = self.text.split("\n"), []
        # Such as for a docstring's \s. A filter by name, unlike catch_warnings, suits threads.
        warnings.filterwarnings("ignore", module="<formula>")
        for code in _as_pasted(self.text.replace("^", "**") if powers else self.text):
            self.lines = code.split("\n")
            try:
                self.module = ast.parse(code, "<formula>", feature_version=(3, 11))
                return
            except (SyntaxError, ValueError, MemoryError, RecursionError) as error:
                if isinstance(error, MemoryError | RecursionError) or "nested" in str(error):
                    problem = f"a formula may nest at most {MAX_DEPTH} deep"
                    raise NotPython(f"{problem}, with {MAX_HEIGHT} in a chain", text, 0) from None
                faults.append(self._fault(error))
        raise max(faults, key=lambda fault: fault.at)

    def _fault(self, error: Exception) -> NotPython:
        """Put a syntax error in our own words, since Python's change with its version."""
        problem = "this is not valid Python. Is a sign such as *, a bracket or a : missing?"
        if isinstance(error, IndentationError):
            problem = "this line is not indented as Python needs"
        elif "never closed" in str(error):
            problem = "this bracket is never closed"
        line, column = (getattr(error, name, 1) or 1 for name in ("lineno", "offset"))
        line = min(line, len(self.typed))
        return NotPython(problem, self.text, self._place(line, self.lines[line - 1][: column - 1]))

    def _place(self, line: int, before: str) -> int:
        """The index, in the text as typed, of what follows `before` on that line."""
        typed, before = self.typed[line - 1], before.replace("**", "^") if self.powers else before
        column = min(len(typed) - len(typed.lstrip()) + len(before.lstrip()), len(typed))
        return sum(len(above) + 1 for above in self.typed[: line - 1]) + column

    def token(self, node: ast.AST, word: str = "") -> Token:
        """A token at the node's place, with `word` or else the node's name."""
        line, column = getattr(node, "lineno", 1), getattr(node, "col_offset", 0)
        at = self._place(line, self.lines[line - 1].encode()[:column].decode())
        return whole_name(word or getattr(node, "id", "_"), at)

    def written(self, node: ast.AST) -> str:
        """The start of a node's source text, on one line."""
        return " ".join((ast.get_source_segment("\n".join(self.lines), node) or "").split())[:40]

    def fail(self, problem: str, node: ast.AST, kind: type = FormulaError) -> FormulaError:
        return kind(problem, self.text, self.token(node).at)

    def unread(self, node: ast.AST, name: str = "") -> FormulaError:
        name, word = _UNREAD.get(type(node), (name or self.written(node), name))
        return self.fail(f"{name} is not read{instead(word)}", node)

    def parsed(self, tree: ast.AST) -> Parsed:
        expression = Parsed()
        expression.tree = tree
        for node in ast.walk(tree):
            if isinstance(node, ast.Call):
                expression += [self.token(node.func), Token("(", "(", 0)]
        return expression

    def block(self, body: list[ast.stmt]) -> list[Statement]:
        return [statement for node in body for statement in self._statements(node)]

    def _statements(self, node: ast.stmt) -> Iterator[Statement]:
        token = self.token(node, "return" * isinstance(node, ast.Return))
        match node:
            case ast.Pass() | ast.Expr(ast.Constant(str())) | ast.AnnAssign(value=None):
                pass
            case ast.Assert() if not any(map(_changes, ast.walk(node))):
                pass
            case ast.Import() | ast.ImportFrom():
                yield Assign(token, [], [self.parsed(node)])
            case ast.FunctionDef(name, arguments, body, decorators):
                for decorator in decorators:
                    if not re.match(IDLE_DECORATOR, self.written(decorator)):
                        raise self.unread(decorator, "this decorator")
                yield self._function(self.token(node, name), arguments, self.block(body))
            case ast.Assign([ast.Name(name)], ast.Lambda(arguments, value)):
                result = Result(token, self.parsed(value))
                yield self._function(self.token(node, name), arguments, [result])
            case ast.Expr(ast.Lambda(arguments, value)):
                yield self._function(token, arguments, [Result(token, self.parsed(value))])
            case ast.Assign([target, *others], value) if type(target) is ast.Name or not others:
                yield self._assignment(target, value)
                yield from (self._assignment(other, target) for other in others)
            case ast.AnnAssign(target, value=ast.expr() as value):
                yield self._assignment(target, value)
            case ast.AugAssign(target) if isinstance(target, ast.Name):
                yield self._assignment(target, node)
            case ast.Assign() | ast.AugAssign():
                raise self.fail("this assignment is not read. Set one name, as in a = …", node)
            case ast.Expr(ast.Call(ast.Attribute(ast.Name() as target, "append"), [value], [])):
                yield Fill(self.token(target), None, self.parsed(value))
            case ast.If(ast.Compare(ast.Name("__name__"))) | ast.Expr(ast.Call(ast.Name("print"))):
                raise self.fail(f"{self.written(node)} is not read{instead('print')}", node)
            case ast.Expr(value) | ast.Return(ast.expr() as value):
                if isinstance(value, ast.Tuple) and len(value.elts) == 1:  # as DEAP wants it
                    value = value.elts[0]
                yield Result(token, self.parsed(value))
            case ast.For(target, values, body, orelse):
                if orelse:
                    raise self.unread(node, "this loop's else")
                head = self.parsed(ast.comprehension(target, values, [], 0))
                yield Loop(token, head, self.block(body), self.targets(target))
            case _:
                raise self.unread(node, re.split(r"\W", self.written(node))[0])

    def targets(self, node: ast.expr) -> tuple[Token, ...]:
        if isinstance(node, ast.Tuple | ast.List) and len(node.elts) > 1:
            return tuple(name for part in node.elts for name in self.targets(part))
        if not isinstance(node, ast.Name):
            raise self.unread(node, "setting anything but a name")
        return (self.token(node),)

    def _assignment(self, target: ast.expr, value: ast.AST) -> Statement:
        if isinstance(target, ast.Subscript) and isinstance(target.value, ast.Name):
            return Fill(self.token(target.value), self.parsed(target.slice), self.parsed(value))
        names = list(self.targets(target))
        each = value.elts if isinstance(value, ast.Tuple) and len(names) > 1 else [value]
        if len(each) not in (1, len(names)):
            raise self.fail(f"{len(names)} names are given {len(each)} values", target)
        return Assign(names[0], names, list(map(self.parsed, each)))

    def _function(self, name: Token, listed: ast.arguments, body: list[Statement]) -> Function:
        if listed.vararg and listed.kwonlyargs:
            raise self.unread(listed.vararg, f"*{listed.vararg.arg} before other parameters")
        ordered = [*listed.posonlyargs, *listed.args]
        values = [*[None] * (len(ordered) - len(listed.defaults)), *listed.defaults]
        parameters, defaults = [], []
        for one, value in zip([*ordered, *listed.kwonlyargs], [*values, *listed.kw_defaults]):
            token = self.token(one, one.arg)
            if value:
                defaults.append(Assign(token, [token], [self.parsed(value)]))
            else:
                parameters.append(token)
        return Function(name, parameters, defaults, body)
