"""A few lines of MATLAB, such as ``num = [1]; den = [1 1]; G = tf(num, den)``."""

from symdisc.algebra.limits import MAX_TEXT
from symdisc.errors import LimitError, ParseError
from symdisc.notation.reading.scanner import CLOSING, OPENING, Token


def last_statement(tokens: list[Token], text: str) -> list[Token]:
    """Return the last statement, with the values that earlier ones assign put into it."""
    *earlier, last = _statements(tokens) or [[]]
    values: dict[str, list[Token]] = {}
    for statement in earlier:
        if not _assigns(statement):
            reason = "Give one system. Only assignments such as a = 2 may come before it."
            raise ParseError(reason, text, statement[0].position)
        values[statement[0].value] = _filled(statement[2:], values)
    start = 2 if _assigns(last) else 0
    filled = last[:start] + _filled(last[start:], values)
    used = {token.value for statement in (*earlier, last) for token in statement[1:]}
    for statement in earlier:
        if statement[0].value not in used | {last[0].value}:
            name = statement[0].value
            reason = f"{name} is not used. Give the system last, with * between names: {name}*s."
            raise ParseError(reason, text, statement[0].position)
    return filled


def _assigns(statement: list[Token]) -> bool:
    kinds = [token.type for token in statement[:2]]
    return len(statement) > 2 and kinds in (["WORD", "EQUALS"], ["NAME", "EQUALS"])


def _statements(tokens: list[Token]) -> list[list[Token]]:
    """Cut at semicolons, and where a new line starts with a label."""
    statements: list[list[Token]] = [[]]
    depth = 0
    for i, token in enumerate(tokens):
        ahead = [t.value for t in tokens[i + 1 : i + 5]] if token.gap == "\n" else []
        labelled = ahead[:1] == ["="] or ahead in (["(", "s", ")", "="], ["(", "z", ")", "="])
        if depth == 0 and (token.value == ";" or (labelled and token.type == "WORD")):
            statements.append([])
        if depth or token.value != ";":
            statements[-1].append(token)
        depth += (token.type in OPENING) - (token.type in CLOSING)
    return [statement for statement in statements if statement]


def _filled(tokens: list[Token], values: dict[str, list[Token]]) -> list[Token]:
    result: list[Token] = []
    for token in tokens:
        value = values.get(token.value) if token.type in ("WORD", "NAME") else None
        if value is None:
            result.append(token)
        elif value[0].value == "[" and value[-1].value == "]":
            result += value
        else:
            opener = token._replace(type="OPEN", value="(")
            result += [opener, *value, Token("CLOSE", ")", token.position)]
        if len(result) > MAX_TEXT:
            raise LimitError("With its assignments put in, the system is too long to read.")
    return result
