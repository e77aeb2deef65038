"""What holds for every kind of result."""

import pickle

import pandas as pd
import pytest

import netsail
from tests.support.small_fleet import small

BRIEF = {"mission.phases": ["insertion", "detumble"]}
KINDS = {
    "run": lambda: netsail.run(overrides=BRIEF),
    "debrief": lambda: netsail.drill(overrides=BRIEF, faults="gyro.dead@+100").finish(),
    "fleet": lambda: netsail.run("constellation", overrides=small(1, days=2)),
    "plan": lambda: netsail.plan("meridius"),
    "lifetime": lambda: netsail.lifetime(altitude_km=400, inclination_deg=51, mass_kg=4, area_m2=0.03),
    "campaign": lambda: netsail.campaign(runs=1, overrides=BRIEF),
    "fmea": lambda: netsail.fmea(modes=["gyro.noisy"], phases=["detumble"], overrides=BRIEF, workers=1),
    "sweep": lambda: netsail.sweep(vary={"craft.mass_kg": [4.5]}, overrides=BRIEF),
}


@pytest.mark.parametrize("kind", KINDS)
def test_it_is_the_same_after_it_is_saved_and_loaded_or_pickled(kind, tmp_path, capsys):
    result = KINDS[kind]()
    loaded = netsail.load(result.save(tmp_path / "result"))
    result.show(tmp_path)
    printed = capsys.readouterr().out
    for again in loaded, pickle.loads(pickle.dumps(loaded)), pickle.loads(pickle.dumps(result)):
        assert type(again) is type(result) and isinstance(again, netsail.Result)
        assert set(again.tables) == set(result.tables) and all(name in again for name in result.tables)
        for name in result.tables:
            pd.testing.assert_index_equal(again[name].columns, result[name].columns)
            assert len(again[name]) == len(result[name])
        again.show(tmp_path)
        assert capsys.readouterr().out == printed
        assert again._repr_html_() == result._repr_html_()
