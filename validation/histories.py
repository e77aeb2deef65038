"""Two objects with longer histories: the CanX-7 drag sail, and a fragment followed for 30 years."""

from collections.abc import Iterator

from netsail.lifetimes.api import lifetime
from twin.astro.time import format_utc, parse_utc
from twin.catalog.catalog import Catalog
from twin.catalog.formats.reader import read_histories
from validation.check import Check, data_folder, percent_off


def _against(name: str, sets: Catalog, true_day: str) -> Check:
    (row,) = lifetime(sets).rows
    reentry_s, true_s = row.reentry or row.epoch, parse_utc(f"{true_day}T12:00")
    error = percent_off(reentry_s - row.epoch, true_s - row.epoch)
    return Check.within(f"{name}: {format_utc(reentry_s)[:10]} against {true_day}", error, "%", 10)


def checks() -> Iterator[Check]:
    folder = data_folder() / "reentries"
    yield _against("CanX-7, fitted to four sets", read_histories([folder / "canx-7.3le"]), "2022-04-21")
    sets = read_histories([folder / "history-4006.tle.gz"])
    seventies = (sets.epoch_s >= parse_utc("1970-01-01")) & (sets.epoch_s < parse_utc("1980-01-01"))
    yield _against("4006, fitted over 1970 to 1979", sets.select(seventies), "2000-06-10")
