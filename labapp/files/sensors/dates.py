"""Parses a date as people type it, in English or Japanese. One that has two readings is refused."""

import re
import unicodedata
from contextlib import suppress
from datetime import date

from labapp.domain.input_errors import refusal
from labapp.wording import Message

_LONGEST = 60  # characters
_YEARS = range(1900, 2200)
_ERAS = {"令和": 2018, "令": 2018, "r": 2018, "平成": 1988, "平": 1988, "h": 1988}  # year 0
_MONTHS = "january february march april may june july august september october november december"
# What a spreadsheet or a person adds to a date: the day of the week, or a time of day.
_TRAILER = re.compile(
    r"(?: ?\((?:[月火水木金土日](?:曜日?)?|[a-z]{3})\))?(?:[ t]\d\d?:\d\d(?::\d\d)?)?$"
)
_MONTH_DAY = r" ?[-‐−ー–/.年 ] ?(\d\d?) ?[-‐−ー–/.月 ] ?(\d\d?) ?日?\.?"
_YEAR_FIRST = re.compile(rf"(\d{{4}}){_MONTH_DAY}|(\d{{4}})(\d\d)(\d\d)")
_WITH_ERA = re.compile(rf"({'|'.join(_ERAS)})[ .]?(\d\d?|元){_MONTH_DAY}")
_YEAR_LAST = re.compile(r"(\d\d?) ?[-/.] ?(\d\d?) ?[-/.] ?(\d{4}|\d\d?)")


def parse_date(text: str) -> date:
    """The day of ``2026-04-01``, ``2026年4月1日``, ``R8.4.1``, ``1 April 2026`` and the like."""
    plain = unicodedata.normalize("NFKC", text).lower().strip() if len(text) <= _LONGEST else ""
    days = set()
    for year, month, day in _readings(_TRAILER.sub("", plain, count=1).strip(), text):
        with suppress(ValueError):
            days |= {date(year, month, day)} if year in _YEARS else set()
    if len(days) > 1:
        first, second = (day.isoformat() for day in sorted(days))
        raise refusal(Message("date-ambiguous", text=text, first=first, second=second))
    if not days:
        raise refusal(Message("date-unreadable", text=text[:_LONGEST]))
    return days.pop()


def _readings(plain: str, typed: str) -> list[tuple[int, int, int]]:
    """Each (year, month, day) that the text may mean."""
    if found := _YEAR_FIRST.fullmatch(plain):
        year, month, day = map(int, filter(None, found.groups()))
        return [(year, month, day)]
    if found := _WITH_ERA.fullmatch(plain):
        year = _ERAS[found[1]] + int(found[2].replace("元", "1"))
        return [(year, int(found[3]), int(found[4]))]
    if found := _YEAR_LAST.fullmatch(plain):
        one, other, year = map(int, found.groups())
        if len(found[3]) < 4:
            raise refusal(Message("date-short-year", text=typed))
        return [(year, one, other), (year, other, one)]
    parts = re.split(r"[-/., ]+", re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", plain))
    months = [
        number
        for number, name in enumerate(_MONTHS.split(), 1)
        if any(len(part) >= 3 and name.startswith(part) for part in parts)
    ]
    numbers = sorted((part for part in parts if part.isdecimal()), key=len)
    if len(parts) != 3 or len(months) != 1 or len(numbers) != 2:
        return []
    if len(numbers[1]) < 4:
        raise refusal(Message("date-short-year", text=typed))
    return [(int(numbers[1]), months[0], int(numbers[0]))]
