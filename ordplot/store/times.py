"""Saving single dates, times and spans, and the time zones that they and columns have."""

import datetime as dt
from functools import cache
from typing import Any
from zoneinfo import ZoneInfo, available_timezones

import numpy as np
import pandas as pd

from ordplot.errors import InputError
from ordplot.store.kinds import Pieces, builds

# A saved zone is a name in the IANA database, an offset in seconds east of UTC, or None.
Zone = str | int | None

_zone_names = cache(available_timezones)


def zone_of(tz: Any) -> Zone:
    """Give a zone's saved form. That is None for one with neither a name nor a fixed offset."""
    if tz is None:
        return None
    # zoneinfo, pytz and dateutil each keep the name in their own way, the last as a file's path.
    name_or_path = (
        getattr(tz, "key", None) or getattr(tz, "zone", None) or getattr(tz, "_filename", "")
    )
    name = name_or_path.rpartition("zoneinfo/")[2]
    if name and name in _zone_names():
        return name
    offset = tz.utcoffset(None)
    if offset is None:
        return None
    return int(offset.total_seconds())


def has_odd_zone(value: Any) -> bool:
    """Say whether a time, or an array of times, has a zone that cannot be saved."""
    tz = getattr(value, "tzinfo", None)
    return tz is not None and zone_of(tz) is None


def time_zone(zone: Zone) -> dt.tzinfo | None:
    """Build a zone from its saved form. A name is looked up in a list, never opened as a path."""
    if zone is None:
        return None
    if not isinstance(zone, str):
        return dt.timezone(dt.timedelta(seconds=zone))
    if zone not in _zone_names():
        raise InputError(f"The time zone {zone[:60]!r} is not known here. Install tzdata.")
    return ZoneInfo(zone)


def in_zone(utc: Any, zone: Zone) -> Any:
    """Convert pandas' times from UTC to a saved zone."""
    tz = time_zone(zone)
    if tz is None:
        return utc
    # Given the name, pandas uses pytz or zoneinfo, whichever its version prefers.
    return utc.tz_localize("UTC").tz_convert(zone if isinstance(zone, str) else tz)


def take_apart(value: Any) -> Pieces | None:
    """Take a date, a time or a span apart. Give None for any other value, or for an odd zone."""
    if has_odd_zone(value):
        return None
    match value:
        case pd.Timestamp():
            return "timestamp", value.asm8, zone_of(value.tz)
        case pd.Timedelta():
            return "timedelta", value.asm8
        case pd.Period():
            return "period", value.ordinal, value.freqstr
        case dt.datetime() | dt.time():
            kind = "time" if isinstance(value, dt.time) else "datetime"
            wall_clock = value.replace(tzinfo=None).isoformat()
            return kind, wall_clock, zone_of(value.tzinfo), value.fold
        case dt.date():
            return "date", value.isoformat()
        case dt.timedelta():
            return "duration", value.days, value.seconds, value.microseconds
    return None


@builds("timestamp")
def _timestamp(utc: np.datetime64, zone: Zone) -> Any:
    return in_zone(pd.Timestamp(utc), zone)


@builds("timedelta")
def _timedelta(span: np.timedelta64) -> Any:
    return pd.Timedelta(span)


@builds("period")
def _period(ordinal: int, frequency: str) -> Any:
    return pd.Period(ordinal=ordinal, freq=frequency)


@builds("datetime")
def _datetime(text: str, zone: Zone, fold: int) -> dt.datetime:
    return dt.datetime.fromisoformat(text).replace(tzinfo=time_zone(zone), fold=fold)


@builds("time")
def _time(text: str, zone: Zone, fold: int) -> dt.time:
    return dt.time.fromisoformat(text).replace(tzinfo=time_zone(zone), fold=fold)


@builds("date")
def _date(text: str) -> dt.date:
    return dt.date.fromisoformat(text)


@builds("duration")
def _duration(days: int, seconds: int, microseconds: int) -> dt.timedelta:
    return dt.timedelta(days, seconds, microseconds)
