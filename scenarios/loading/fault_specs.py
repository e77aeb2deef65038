"""A fault as `--fault` spells it."""

import re
from typing import Any

from scenarios.loading.overrides import parse_override
from scenarios.schema.faults import NUMBER
from twin.core.errors import InputError

_SPEC = re.compile(
    rf"""(?P<mode>[^@:,\s]+)(?::(?P<unit>\d+))?@(?:
        weibull\((?P<scale>{NUMBER}),\s*(?P<shape>{NUMBER})\)
        | (?P<when>\w+\s*[<>]=?\s*{NUMBER})
        | (?P<phase>[A-Za-z_]\w*)?(?:(?(phase)\+|\+?)(?P<after>{NUMBER}))?
    )(?P<options>(?:,[^,]+)*)""",
    re.VERBOSE,
)


def parse_spec(spec: str) -> dict[str, Any]:
    """`MODE[:UNIT]@WHEN[,KEY=VALUE]...` as the keys of a `[[faults]]` table."""
    match = _SPEC.fullmatch(spec.strip())
    if not match or not any(match[start] for start in ("scale", "when", "phase", "after")):
        remedy = (
            "Write MODE@PHASE[+SECONDS], as in wheel.stuck@rendezvous+600. `netsail faults` lists the modes."
        )
        raise InputError(f"--fault {spec}", "this is not a fault", remedy)
    table = {
        "mode": match["mode"],
        "unit": match["unit"] and int(match["unit"]),
        "phase": match["phase"],
        "when": match["when"],
        "weibull": match["scale"] and {"scale_days": float(match["scale"]), "shape": float(match["shape"])},
        "after_s": match["after"] and float(match["after"]),
    }
    options = dict(parse_override(option, "--fault") for option in match["options"].split(",")[1:])
    return {key: value for key, value in table.items() if value is not None} | options
