"""Read a column of dates, each as the span of days that it may stand for."""

import calendar
import datetime
import re
from collections.abc import Collection
from typing import NamedTuple

from nj_ordered._util.errors import counted, quoted
from nj_ordered._util.notes import Doubt, how

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july", "august"),
    *("september", "october", "november", "december"),
)
_YEARS = range(1500, 2200)
_TIME = re.compile(r",?[T ]\d\d?:\d\d.*")
_WEEKDAY = re.compile(r"^(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? ", re.I)

_PART = r"\d\d?|[xX?]{2}"
_DAY = r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_NAME = r"(?P<m>[A-Za-z]{3,9})\.?"
_MONTH_AND_TWO_DIGITS = re.compile(rf"{_NAME}-(?P<y>\d\d)")  # Excel's Mar-18 is March 2018.
_SPELLINGS = (
    re.compile(rf"(?P<y>\d{{4}})(?:[-/](?P<m>{_PART})(?:[-/](?P<d>{_PART}))?)?"),  # 2018-03-25
    re.compile(r"(?P<y>\d{4})\.(?P<m>\d\d?)\.(?P<d>\d\d?)"),  # 2018.03.25
    re.compile(r"(?P<y>\d{4})(?P<m>\d\d)(?P<d>\d\d)"),  # 20180325
    re.compile(r"(?P<y>\d{4})[.,]0+"),  # 2018.0, as pandas writes a column of years with a gap
    re.compile(r"(?P<m>\d\d?)[-/](?P<y>\d{4})"),  # 03/2018
    re.compile(rf"{_DAY}\.?[-/ ]?{_NAME},?[-/ ]?(?P<y>\d{{4}}|\d\d)"),  # 25-Mar-18, 25mar2018
    re.compile(rf"{_NAME}[-/ ](?:{_DAY},?[-/ ])?(?P<y>\d{{4}})"),  # Mar-2018, March 25, 2018
    re.compile(rf"{_NAME}[-/ ]{_DAY},?[-/ ](?P<y>\d\d)"),  # Mar-25-18
    re.compile(rf"(?P<y>\d{{4}})[-/ ]{_NAME}(?:[-/ ]{_DAY})?"),  # 2018-Mar-25
    _MONTH_AND_TWO_DIGITS,
)
_EITHER_WAY = re.compile(rf"({_PART})([-/.])({_PART})\2(\d{{4}}|\d\d)")
_DECIMAL_YEAR = re.compile(r"(\d{4})[.,](\d+)")
_TWO_YEARS = re.compile(r"(\d{4})[-/\u2013](\d{4}|\d\d)")
_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


class Date(NamedTuple):
    """A month or a day of 0 is not known. A date sorts as its earliest day."""

    year: int
    month: int
    day: int
    written: str = ""  # for a decimal year or a season, which a legend shows as such
    is_season: bool = False

    @property
    def latest(self) -> tuple[int, int, int]:
        """The last day that it may stand for."""
        if self.is_season:
            return self.year + 1, self.month - 1, 32
        return self.year, self.month or 13, self.day or 32

    def __str__(self) -> str:
        return self.written or "-".join(f"{part:02}" for part in self[:3] if part)


def _year(digits: str) -> int:
    """Two digits stand for the last such year: no sample comes from the future."""
    if len(digits) != 2:
        return int(digits)
    this_year = datetime.date.today().year
    return this_year - (this_year - int(digits)) % 100


def _date(year: str, month: str | None, day: str | None) -> Date | None:
    if month and month.isalpha() and month.lower() != "xx":
        named = [at for at, name in enumerate(_MONTHS, 1) if name.startswith(month.lower())]
        if not named:
            return None
        month = str(named[0])
    y = _year(year)
    m, d = (int(part) if part and part.isdecimal() else 0 for part in (month, day))
    if y not in _YEARS or m > 12 or (m and d > calendar.monthrange(y, m)[1]):
        return None
    return Date(y, m, d if m else 0)


def _decimal_year(text: str) -> Date | None:
    """Read 2022.75, as BEAST and TreeTime write dates."""
    found = _DECIMAL_YEAR.fullmatch(text)
    if not found or (year := int(found[1])) not in _YEARS:
        return None
    days = float(f"0.{found[2]}") * (365 + calendar.isleap(year))
    day = datetime.date(year, 1, 1) + datetime.timedelta(int(days))
    return Date(day.year, day.month, day.day, f"{year}.{found[2][:3]}")  # Three digits tell a day.


def _season(text: str) -> Date | None:
    """Read 2009/10 or 2009-2010 as July to June, so that seasons do not overlap."""
    found = _TWO_YEARS.fullmatch(text)
    if not found or (year := int(found[1])) not in _YEARS or not str(year + 1).endswith(found[2]):
        return None
    return Date(year, 7, 0, text, is_season=True)


def _calendar_date(text: str, day_first: bool | None) -> Date | None:
    for pattern in _SPELLINGS:
        if found := pattern.fullmatch(text):
            parts = found.groupdict()
            return _date(parts["y"], parts.get("m"), parts.get("d"))
    if not (found := _EITHER_WAY.fullmatch(text)):
        return None
    first, _, second, year = found.groups()
    as_day_first = _date(year, second, first)
    as_month_first = _date(year, first, second)
    if day_first is not None:
        return as_day_first if day_first else as_month_first
    if as_day_first and as_month_first and as_day_first != as_month_first:
        return _date(year, None, None)
    return as_day_first or as_month_first


def read_date(text: str, day_first: bool | None) -> Date | None:
    """Read one date. If `day_first` is None, 03/04/2021 keeps only its year."""
    text = _WEEKDAY.sub("", _TIME.sub("", text.strip()))
    if _TWO_YEARS.fullmatch(text) and text.endswith("00"):  # 1999/00 has no month 0.
        return _season(text) or _calendar_date(text, day_first)
    return _calendar_date(text, day_first) or _decimal_year(text) or _season(text)


def _is_day_first(values: Collection[str]) -> bool | None:
    """Whether the day comes first. None if no date tells, or if they disagree."""
    readable = {(bool(read_date(x, True)), bool(read_date(x, False))) for x in values}
    ways = {day_first for day_first, month_first in readable if day_first != month_first}
    return ways.pop() if len(ways) == 1 else None


def _could_be_either(text: str) -> bool:
    return read_date(text, None) not in (read_date(text, True), read_date(text, False))


def _months_that_are_seasons(
    dates: dict[str, Date], title: str, notes: list[str]
) -> dict[str, Date]:
    """Decide from the rest of the column whether 2009/10 is October or a season."""
    seasons = {x: season for x in dates if not dates[x].is_season and (season := _season(x))}
    others = {text: date for text, date in dates.items() if text not in seasons}
    has_seasons = "season" in title.lower() or any(date.is_season for date in others.values())
    found = {}
    doubtful = []
    for text, season in sorted(seasons.items()):
        # Only dates that are written the same way, year first with the same mark, speak for it.
        has_months = any(x[4:5] == text[4] and not date.is_season for x, date in others.items())
        is_iso_month = text[4] == "-" and len(seasons) == 1
        if not has_seasons and (has_months or is_iso_month):
            continue
        found[text] = season
        if has_months or not has_seasons:
            doubtful.append(text)
    if doubtful:
        notes.append(
            Doubt(
                f"Is {doubtful[0]!r} a season or a month? Such dates were taken as seasons. "
                "Write a season as 2009/2010, and a month as Oct-2009."
            )
        )
    return found


def _doubts(values: Collection[str], dates: dict[str, Date], day_first: bool | None) -> list[str]:
    """Say what the column could not tell, and which values look like dates and are none."""
    doubts = []
    if day_first is None and (doubtful := sorted(filter(_could_be_either, dates))):
        ways = how("--day-first or --month-first", "day_first=True or False")
        doubts.append(
            f"Is the day or the month first in {doubtful[0]!r}? The column cannot tell, so "
            f"only the years of such dates were used. Say which with {ways}."
        )
    # A number that cannot be a day, or a date with a day and a year, shows that these are years.
    short = sorted(filter(_MONTH_AND_TWO_DIGITS.fullmatch, dates))
    has_days = any(date.day for date in dates.values())
    if short and not has_days and all(1 <= int(text[-2:]) <= 31 for text in short):
        doubts.append(
            f"Is the number in {short[0]!r} a year or a day? It was taken as a year, as Excel "
            "means it. Write years with four digits."
        )
    if unread := sorted(x for x in values if x not in dates and re.search(r"\d", x)):
        doubts.append(
            f"Could not read {counted(len(unread), 'value')} as dates: {quoted(unread)}. "
            "Write them like 2018-03-25."
        )
    return doubts


def read_dates(
    column: Collection[str], title: str, day_first: bool | None, notes: list[str]
) -> dict[str, Date]:
    """Read each value that is a date. Empty unless most are.

    Numbers such as 2011 or 2011.5 could be anything, so alone they need a title that says date.
    """
    values = {*column}
    if day_first is None:
        day_first = _is_day_first(values)
    dates = {value: date for value in values if (date := read_date(value, day_first))}
    if 2 * sum(value in dates for value in column) <= len(column):
        if re.search("(?<![a-z])date", title, re.I) and not all(map(_NUMBER.fullmatch, values)):
            notes.append(
                Doubt(
                    f"Most values of {title!r} are not dates, so its colours are in no order. "
                    f"Write {quoted(sorted(values - {*dates}), 1)} like 2018-03-25."
                )
            )
        return {}
    if all(map(_NUMBER.fullmatch, dates)) and not re.search("date|year|season", title, re.I):
        return {}
    dates |= _months_that_are_seasons(dates, title, notes)
    notes += map(Doubt, _doubts(values, dates, day_first))
    return dates
