"""Whether the right part is blamed: the FMEA of three craft, over three seeds, at drawn moments.

It takes over an hour on two cores, most of it for `oscar`. `NETSAIL_CRAFT` names one of them to fly alone.
"""

import os
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import tomli_w

import netsail
from validation.check import IN_CI, Check, data_folder
from validation.drawn_craft import drawn_chaser

_SAMPLE_IN_CI: dict[str, Any] = {"modes": ["sensors"], "phases": ["rendezvous"], "seeds": 1}
_CHASER = 1, 6
"""The draw, and the number within it."""


def checks() -> Iterator[Check]:
    names = ["meridius"] if IN_CI else os.environ.get("NETSAIL_CRAFT", "meridius oscar chaser").split()
    with tempfile.TemporaryDirectory() as folder:
        drawn = Path(folder) / "chaser.toml"
        drawn.write_text(tomli_w.dumps(drawn_chaser(*_CHASER)))
        for name in names:
            inputs: dict[str, Any] = {"scenario": name}
            if name == "chaser":
                inputs = {"scenario": drawn, "catalog": data_folder() / "catalogs" / "catalog-2025-03.3le.gz"}
            found = netsail.fmea(**inputs, **(_SAMPLE_IN_CI if IN_CI else {"seeds": 3})).summary
            tried = f"{name}: of {sum(found['outcomes'].values())} faults,"
            yield Check(f"{tried} raised an alarm or changed the outcome", found["noticeable"], "")
            yield Check("of those, isolated", 100 * found["noticeable_isolated"]["share"], "%", at_least=95)
            yield Check("craft lost", found["outcomes"]["lost"], "")
            yield Check("collisions", found["outcomes"]["collision"], "")
            yield Check("runs that ended in an error", found["errors"], "", at_most=0)
