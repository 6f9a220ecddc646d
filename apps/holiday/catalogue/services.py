"""What staff set up for families: the season, its pictures and its dates."""

from __future__ import annotations

import io
from collections.abc import Mapping
from datetime import date, timedelta
from typing import IO, Any

from django.utils.translation import gettext
from PIL import Image, ImageOps

from apps.accounts.models import User
from apps.holiday.catalogue.programme import new_edition
from apps.holiday.catalogue.season import season_of
from apps.holiday.models import Activity, Companions, Occurrence, Period, Picture
from apps.rounds.locking import changing, locked, log
from apps.rounds.models import Phase, Publication, Round
from apps.text import _
from apps.ui.refusals import Refused

PICTURE_SIZE = (720, 480)
MOST_PIXELS = 30_000_000
"""Once a JPEG has been scaled down in decoding, so that any camera's photo passes."""


def change_season(*, round: Round, values: Mapping[str, Any], by: User) -> None:
    """`values` are fields of `Season`. Making the catalogue public opens a new round for choices."""
    with locked(round):
        season = season_of(round)
        if values.get("public") and not season.public and round.phase == Phase.SETUP:
            round.phase = Phase.COLLECTING
            round.save(update_fields=["phase"])
        for name, value in values.items():
            setattr(season, name, value)
        season.save()
        log(round, by, _("Changed the season’s dates, rules or fees."))


def set_picture(*, activity: Activity, file: IO[bytes] | None) -> None:
    """Keeps the pixels alone, cut to size, and so nothing of where or by whom it was taken."""
    jpeg = _redrawn(file) if file else None
    with locked(activity.round):
        Picture.objects.filter(activity=activity).delete()
        if jpeg:
            Picture.objects.create(round=activity.round, activity=activity, jpeg=jpeg)
        new_edition(activity.round)


def move_programme(*, round: Round, first_day: date, by: User | None) -> None:
    """Moves all occurrences and periods by the same number of days."""
    with changing(round):
        if Publication.objects.filter(round=round).exists():
            raise Refused(gettext("A programme that is published cannot be moved as a whole."))
        first = Occurrence.objects.filter(round=round).order_by("begin").first()
        if first is None:
            raise Refused(gettext("There are no occurrences to move."))
        try:
            _shift(round, first_day - first.begin.date())
        except OverflowError:
            raise Refused(gettext("That day is too far away.")) from None
        new_edition(round)
        log(round, by, _("Moved the programme to begin on {day}.", day=first_day))


def _shift(round: Round, days: timedelta) -> None:
    rows: list[Occurrence | Period] = [*Occurrence.objects.filter(round=round)]
    for row in (*rows, *Period.objects.filter(round=round)):
        row.begin, row.end = row.begin + days, row.end + days
        row.save(update_fields=["begin", "end"])
    # The furthest first, so that no pair lands on a day that it has not left yet.
    for pair in Companions.objects.filter(round=round).order_by("-day" if days.days > 0 else "day"):
        if pair.day:
            pair.day += days
            pair.save(update_fields=["day"])


def _redrawn(file: IO[bytes]) -> bytes:
    try:
        with Image.open(file, formats=("JPEG", "PNG", "WEBP", "GIF")) as image:
            image.draft(None, (2 * max(PICTURE_SIZE),) * 2)
            if image.width * image.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            upright = ImageOps.fit(ImageOps.exif_transpose(image).convert("RGBA"), PICTURE_SIZE)
    except Image.DecompressionBombError:
        raise Refused(gettext("This picture has too many pixels. Please use a smaller one.")) from None
    except (OSError, ValueError, SyntaxError):
        raise Refused(gettext("This file is no picture. Please use JPEG, PNG, WebP or GIF.")) from None
    plain, out = Image.new("RGB", PICTURE_SIZE, "white"), io.BytesIO()
    plain.paste(upright, mask=upright)
    plain.save(out, "JPEG", quality=82)
    return out.getvalue()
