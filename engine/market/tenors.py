"""Tenors: their many spellings, and their nominal length."""

import datetime
import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from engine.errors import InputError

DAYS_A_YEAR = 365
MAX_YEARS = 100

_NAMED = {"ON": "1D", "O/N": "1D", "OVERNIGHT": "1D", "SW": "1W", "S/W": "1W", "SPOTWEEK": "1W"}
_DAYS = dict.fromkeys(("D", "DAY", "DAYS"), 1) | dict.fromkeys(("W", "WK", "WKS", "WEEK", "WEEKS"), 7)
_MONTHS = dict.fromkeys(("M", "MO", "MOS", "MON", "MTH", "MTHS", "MONTH", "MONTHS"), 1) | dict.fromkeys(
    ("Y", "YR", "YRS", "YEAR", "YEARS"), 12
)
_NUMBER = r"(?:\d+(?:\.\d*)?|\.\d+)"
_PART = rf"({_NUMBER})-?([A-Z]+)"


@dataclass(frozen=True)
class Period:
    """Whole days, or whole months; the date rules differ between the two."""

    days: int = 0
    months: int = 0

    @property
    def years(self) -> float:
        return self.days / DAYS_A_YEAR + self.months / 12

    def __str__(self) -> str:
        if self.months:
            return f"{self.months}M" if self.months % 12 else f"{self.months // 12}Y"
        if self.days == 1:
            return "ON"
        return f"{self.days}D" if self.days % 7 or not self.days else f"{self.days // 7}W"


@lru_cache(maxsize=4096)
def parse_tenor(text: str) -> Period | datetime.date | float:
    """A period such as O/N, SW, 12m, 1 Yr or 1Y6M, an ISO date, or a plain number of years."""
    word = "".join(text.split()).upper().replace(",", ".")
    word = _NAMED.get(word, word)
    if re.fullmatch(r"\d{4}-\d\d-\d\d", word):
        with suppress(ValueError):
            return datetime.date.fromisoformat(word)
    length = _length(word) if len(word) <= 40 else None
    if length is None:
        rule = "must be a tenor such as ON, 1W, 3M or 2Y, a date such as 2024-03-15, or a number of years"
        raise InputError(rule, value=text, field="tenor")
    if (length.years if isinstance(length, Period) else length) > MAX_YEARS:
        raise InputError(f"must be at most {MAX_YEARS} years", value=text, field="tenor")
    return length


def _length(word: str) -> Period | float | None:
    if re.fullmatch(rf"{_NUMBER}(E[+-]?\d+)?", word):
        return float(word)
    if not re.fullmatch(rf"(?:{_PART})+", word):
        return None
    parts = re.findall(_PART, word)
    for units, field in ((_DAYS, "days"), (_MONTHS, "months")):
        if all(unit in units for _, unit in parts):
            count = round(sum(float(number) * units[unit] for number, unit in parts), 9)
            return Period(**{field: int(count)}) if count.is_integer() else None
    return None


@lru_cache(maxsize=4096)
def canonical_tenor(text: str) -> str:
    """The one spelling of a tenor: ON, 1W, 18M, 2Y, 2024-03-15 or 0.25."""
    return str(parse_tenor(text)).removesuffix(".0")


def nominal_years(tenor: str, date: datetime.date) -> float:
    """The length of a tenor by its name, whatever the holidays: 1Y is 1. An expiry date is counted from `date`."""
    parsed = parse_tenor(tenor)
    if isinstance(parsed, datetime.date):
        return (parsed - date).days / DAYS_A_YEAR
    return parsed.years if isinstance(parsed, Period) else parsed


@lru_cache(maxsize=256)
def tenor_range(text: str) -> tuple[float, float]:
    """The least and the greatest nominal years within `1M:2Y`, `1M:`, `:2Y` or `3M`. An empty text holds all."""
    first, colon, last = text.partition(":")
    try:
        shortest, longest = _range_end(first, 0.0), _range_end(last if colon else first, math.inf)
    except InputError:
        raise InputError("must be a range of tenors such as 1M:2Y", value=text, field="tenors") from None
    if shortest > longest:
        raise InputError("the shorter tenor must come first", value=text, field="tenors")
    slack = 0.25 / DAYS_A_YEAR  # so that 0.0833 years counts as 1M
    return shortest - slack, longest + slack


def _range_end(text: str, if_empty: float) -> float:
    parsed = parse_tenor(text) if text.strip() else if_empty
    if isinstance(parsed, datetime.date):
        raise InputError("a date has no nominal length")
    return parsed.years if isinstance(parsed, Period) else parsed
