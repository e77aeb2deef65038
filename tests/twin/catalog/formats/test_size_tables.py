"""SATCATs and tables of radar cross-sections, however they were saved."""

import gzip
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from twin.catalog.formats.size_tables import SizeRow, parse_sizes, read_sizes
from twin.core.errors import InputError

CLEAN = "OBJECT_NAME,NORAD_CAT_ID,OBJECT_TYPE,RCS\nÉOLE,5,PAY,0.122\nB DEB,11,DEB,\n"
ROWS = [SizeRow(5, 0.122, "", "PAY"), SizeRow(11, 0.0, "", "DEB")]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode(),
        CLEAN.lower().replace(",", "\t").encode(),
        ("Our targets,,,\n\n" + CLEAN.replace("\n", "\n,,,\n")).encode(),
        CLEAN.replace("NORAD_CAT_ID", "Norad Cat ID").encode(),
    ],
)
def test_a_table_saved_another_way_gives_the_same_rows(tmp_path, content):
    (tmp_path / "sizes").write_bytes(content)
    assert read_sizes(tmp_path / "sizes") == (ROWS, [])


def test_a_bad_row_is_skipped_with_its_line():
    rows, skipped = parse_sizes(CLEAN + "C,x,DEB,1\nD,12,DEB,-1\nE,25.000,DEB,1\n", "sizes.csv")
    assert rows == ROWS
    assert [(each.line, each.reason.split()[-1]) for each in skipped] == [
        (4, "digits"),
        (5, "metres"),
        (6, "digits"),
    ]


@pytest.mark.parametrize(
    "name", ["celestrak-satcat-subset.csv", "rcs-2017-04.csv", "spacetrack-satcat-current-2025-03-16.json.gz"]
)
def test_real_tables_are_read_whole(data, name):
    content = (data / "sizes" / name).read_bytes()
    count = (
        len(json.loads(gzip.decompress(content))) if name.endswith("gz") else len(content.splitlines()) - 1
    )
    rows, skipped = read_sizes(data / "sizes" / name)
    assert (len(rows), skipped) == (count, [])


@given(st.integers(0, len(CLEAN)), st.integers(0, 5), st.text(',;"[]{}\n-.e9é', max_size=5))
def test_a_damaged_table_gives_sound_rows_or_a_clear_error(place, cut, put):
    try:
        rows, _ = parse_sizes(CLEAN[:place] + put + CLEAN[place + cut :], "sizes.csv")
    except InputError as error:
        assert error.where.startswith("sizes.csv")
    else:
        assert all(row.id >= 0 and 0 <= row.cross_section_m2 < float("inf") for row in rows)
