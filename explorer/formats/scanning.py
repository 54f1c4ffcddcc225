"""Compiled scanning of numbers in text. Every text ends with a line end, which stops every loop.

Each function takes a position and returns the one after what it read, or FAILED. Texts are bytes,
not arrays, which makes these several times quicker while they still run uncompiled.
"""

import re

import numpy as np

from explorer.support.jit import inline, kernel
from explorer.support.limits import LARGEST_ID

FAILED, TOO_LARGE = -1, -2
NEWLINE, SPACE, TAB, MINUS, PLUS, DOT, COMMA, ZERO, NINE = b"\n \t-+.,09"
# Places in the tally of how numbers were written.
DOTS, CLEAR_COMMAS, DOUBTFUL_COMMAS = 0, 1, 2

_POWERS = np.array([float(10**exponent) for exponent in range(23)])
_EXACT = 2**53
# A number that one multiplication cannot round correctly is left to Python: its position times this.
DEFERRED = 2.0**900
_NUMBER = re.compile(rb"[-+]?(inf|nan|\d*[.,]?\d*(e[-+]?\d+)?)", re.IGNORECASE)


@inline
def lower(byte: int) -> int:
    return byte | 32


@inline
def is_digit(byte: int) -> bool:
    return ZERO <= byte <= NINE


@inline
def is_letter(byte: int) -> bool:
    return ord("a") <= lower(byte) <= ord("z")


@inline
def skip_space(text: bytes, at: int) -> int:
    while text[at] == SPACE:
        at += 1
    return _skip_unusual_space(text, at) if text[at] == TAB or text[at] >= 0xC2 else at


@kernel
def _skip_unusual_space(text: bytes, at: int) -> int:
    """Tabs, and the no-break, thin and zero-width spaces that word processors leave behind."""
    while True:
        if text[at] == SPACE or text[at] == TAB:
            at += 1
        elif text[at] == 0xC2 and text[at + 1] == 0xA0:
            at += 2
        elif (
            text[at] == 0xE2
            and text[at + 1] == 0x80
            and (0x80 <= text[at + 2] <= 0x8B or text[at + 2] == 0xAF)
        ) or (text[at] == 0xEF and text[at + 1] == 0xBB and text[at + 2] == 0xBF):
            at += 3
        else:
            return at


@inline
def read_integer(text: bytes, at: int) -> tuple[int, int]:
    negative = text[at] == MINUS
    at += negative
    if not is_digit(text[at]):
        return FAILED, 0
    value = 0
    while is_digit(text[at]):
        digit = text[at] - ZERO
        if value >= LARGEST_ID // 10 and (value > LARGEST_ID // 10 or digit > LARGEST_ID % 10):
            return TOO_LARGE, 0
        value = value * 10 + digit
        at += 1
    return at, -value if negative else value


@kernel
def read_number(text: bytes, start: int, tally: np.ndarray) -> tuple[int, float]:
    """With a decimal point or comma, and an exponent. Call `resolve_deferred` on the results."""
    at = start + (text[start] == MINUS or text[start] == PLUS)
    if lower(text[at]) == ord("i") or (lower(text[at]) == ord("n") and lower(text[at + 1]) == ord("a")):
        word = at
        while is_letter(text[at]):
            at += 1
        spelled = at - word >= 3 and lower(text[word + 2]) == (
            ord("f") if lower(text[word]) == ord("i") else ord("n")
        )
        return at if spelled and lower(text[word + 1]) in (ord("n"), ord("a")) else FAILED, DEFERRED * (
            start + 1
        )
    first, digits, whole, mantissa, comma = at, 0, -1, 0, False
    while True:
        if is_digit(text[at]):
            mantissa = min(mantissa, _EXACT) * 10 + (text[at] - ZERO)
            digits += 1
        elif whole < 0 and (text[at] == DOT or (text[at] == COMMA and is_digit(text[at + 1]))):
            whole, comma = digits, text[at] == COMMA
        else:
            break
        at += 1
    if not digits:
        return FAILED, 0.0
    exponent, digits_end = 0 if whole < 0 else whole - digits, at
    if lower(text[at]) == ord("e"):
        after, power = read_integer(text, at + 1 + (text[at + 1] == PLUS and is_digit(text[at + 2])))
        if after >= 0:
            at, exponent = after, exponent + max(min(power, 9999), -9999)
    if whole >= 0:
        like_thousands = 1 <= whole <= 3 and digits - whole == 3 and text[first] != ZERO and at == digits_end
        tally[DOTS if not comma else DOUBTFUL_COMMAS if like_thousands else CLEAR_COMMAS] += 1
    if mantissa > _EXACT or abs(exponent) > 22:
        return at, DEFERRED * (start + 1)
    value = mantissa * _POWERS[exponent] if exponent >= 0 else mantissa / _POWERS[-exponent]
    return at, -value if text[start] == MINUS else value


def line_ends(text: bytes) -> np.ndarray:
    return np.flatnonzero(np.frombuffer(text, np.uint8) == NEWLINE)


def resolve_deferred(text: bytes, values: np.ndarray) -> None:
    """Parse the numbers that `read_number` left to Python. NaN becomes infinity, which checks refuse."""
    flat = values.reshape(-1)
    deferred = np.flatnonzero(flat >= DEFERRED)
    if not len(deferred):
        return
    exact = []
    for start in (flat[deferred] / DEFERRED - 1).astype(np.int64).tolist():
        spelled = match[0].replace(b",", b".") if (match := _NUMBER.match(text, start)) else b""
        exact.append(float(spelled) if spelled.strip(b"+-") else np.inf)
    flat[deferred] = np.where(np.isnan(exact), np.inf, exact)
