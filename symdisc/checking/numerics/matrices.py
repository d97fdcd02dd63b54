"""Arithmetic on mpmath matrices, in which a number beside a square matrix is that multiple of I."""

from functools import lru_cache
from typing import Any

from mpmath import mp

from symdisc.algebra.precise import Number
from symdisc.checking.numerics.fraction import NotRational
from symdisc.errors import LimitError


class Meaningless(Exception):
    """An expression that can be read but has no value. The message says why."""


def is_matrix(value: Any) -> bool:
    return isinstance(value, mp.matrix)


def scalar_if_single(value: Any) -> Any:
    return value[0] if is_matrix(value) and value.rows == value.cols == 1 else value


def like(matrix: Any, value: Any) -> Any:
    """Return a value as a matrix of the same size as another."""
    if not is_matrix(value) and (value == 0 or matrix.rows == matrix.cols):
        return mp.eye(matrix.rows) * value if value else mp.zeros(matrix.rows, matrix.cols)
    if not is_matrix(value) or (value.rows, value.cols) != (matrix.rows, matrix.cols):
        raise Meaningless("The sizes of the matrices do not fit together.")
    return value


def added(first: Any, second: Any) -> Any:
    if is_matrix(first):
        return first + like(first, second)
    return second + like(second, first) if is_matrix(second) else first + second


def multiplied(first: Any, second: Any) -> Any:
    if is_matrix(first) and is_matrix(second) and first.cols != second.rows:
        raise Meaningless("The sizes of the matrices do not fit together.")
    return scalar_if_single(first * second)


def square(matrix: Any) -> Any:
    if matrix.rows != matrix.cols or not matrix.rows:
        raise Meaningless("Only a square matrix has powers, an inverse or an exponential.")
    return matrix


def from_blocks(blocks: list[list[Any]]) -> Any:
    """Return the matrix with these entries, any of which may be a matrix itself."""
    if len(blocks) == 1 and len(blocks[0]) == 1:
        return blocks[0][0]
    if not all(is_matrix(x) or hasattr(x, "imag") for row in blocks for x in row):
        raise NotRational
    if not blocks:
        return mp.matrix(0, 0)
    widths: dict[int, int] = {
        i: x.cols for row in blocks for i, x in enumerate(row) if is_matrix(x)
    }
    rows: list[list[Number]] = []
    for row in blocks:
        height = max((x.rows for x in row if is_matrix(x)), default=1)
        if len(row) == len(blocks[0]):
            row = [
                x if is_matrix(x) else _block(x, height, widths.get(i, 1))
                for i, x in enumerate(row)
            ]
        parts = [x.tolist() if is_matrix(x) else [[x]] for x in row]
        if any(len(part) != height for part in parts):
            raise Meaningless("The blocks of the matrix do not fit together.")
        rows += [[x for part in parts for x in part[i]] for i in range(height)]
    if len({len(row) for row in rows}) != 1:
        raise Meaningless("The rows of the matrix differ in length.")
    return mp.matrix(rows)


def _block(number: Number, height: int, width: int) -> Any:
    return number if height == width == 1 else like(mp.zeros(height, width), number)


def matrix_exponential(exponent: Any) -> Any:
    return _exponential(tuple(map(tuple, square(exponent).tolist())), mp.prec)


@lru_cache(maxsize=1024)
def _exponential(rows: tuple[tuple[Number, ...], ...], precision: int) -> Any:
    """Scale, sum the series and square. On lists this is several times faster than mpmath's."""
    exponent = mp.matrix(rows)
    size = mp.mnorm(exponent)
    if size > 1e12:
        raise LimitError("The exponent of a matrix is too large. Check its numbers.")
    halvings = max(0, int(mp.mag(size)) + 12) if size else 0
    columns = (exponent.T * mp.ldexp(1, -halvings)).tolist()
    total = term = mp.eye(exponent.rows).tolist()
    for n in range(1, mp.prec // 13 + 2):
        term = [[mp.fdot(row, column) / n for column in columns] for row in term]
        total = [
            [a + b for a, b in zip(*rows, strict=True)] for rows in zip(total, term, strict=True)
        ]
    for _ in range(halvings):
        columns = list(zip(*total, strict=True))
        total = [[mp.fdot(row, column) for column in columns] for row in total]
    return mp.matrix(total)
