"""A device of one's own, and a phase that points it, switches it, and changes the orbit.

python examples/custom_device.py
netsail faults --plugin examples/custom_device.py --fields
netsail fmea examples/earth-observer.toml --plugin examples/custom_device.py --mode spectrometer --phase detumble \
    --set craft.devices.spectrometer.starts_on=true
"""

from pathlib import Path

import netsail
from netsail import Above, Craft, Failure, Fidelity, Instrument, PhaseFailed, Steps


class Spectrometer(netsail.DeviceSettings):
    mass_kg: float = 0.6
    power_w: float = 2.0
    """With the cooler running, between exposures."""
    exposing_w: float = 5.0
    cooled_c: float = -30.0
    """Where the cooler takes the detector."""
    frame_mb: float = 1.0


@netsail.device(
    Spectrometer,
    channels=["detector_c", "frames"],
    failures={
        "cooler_worn": Failure(
            "The detector stays 45 K too warm.", {"cooled_c": lambda c, severity: c + 45 * severity}
        ),
        "latch_up": Failure(
            "It draws 4 W more, until it is restarted.", {"extra_w": 4.0}, cured_by_restart=True
        ),
        "dead": Failure("It never works again.", {"working": False}),
    },
    monitors={
        "detector_warm": {
            "text": "the spectrometer's detector is warm",
            "channel": "detector_c",
            "above": 0,
            "for_s": 900,
            "escalation": ["retry", "degrade"],
        }
    },
)
def spectrometer(device: Instrument, settings: Spectrometer) -> Steps:
    """Cool down, and take a frame every five minutes while the detector is cold and the Sun is up."""
    detector_c = device.telemetry.electronics_c
    while True:
        detector_c += 0.7 * (settings.cooled_c - detector_c) + device.random.normal(0, 0.2)
        device.publish(detector_c=detector_c, frames=device.notes.get("frames", 0))
        yield device.wait(240)
        if detector_c < -20 and device.sunlight:
            device.power_w = settings.exposing_w
            yield device.wait(60)
            device.power_w = settings.power_w
            device.store(settings.frame_mb * 8e6)
            device.notes["frames"] = device.notes.get("frames", 0) + 1


class SurveySettings(netsail.Settings):
    altitude_km: float = 480.0
    frames: int = 50


@netsail.phase(SurveySettings, tags=["thrusting"], devices=["spectrometer", "thruster"])
def low_survey(craft: Craft, settings: SurveySettings) -> Steps:
    """Go down for a closer look, take some frames of the ground, and nudge the orbit up again."""
    yield from netsail.transfer(craft, altitude_km=settings.altitude_km)
    yield from netsail.point(craft, "nadir")
    netsail.switch_payload(craft, True, "spectrometer")
    done = yield from craft.fly(Fidelity.COWELL, 86400, Above("frames", settings.frames))
    netsail.switch_payload(craft, False, "spectrometer")
    if not done:
        raise PhaseFailed("the spectrometer took too few frames")
    yield from netsail.burn(craft, [0, 2.0, 0])


if __name__ == "__main__":
    scenario = Path(__file__).with_name("earth-observer.toml")
    changes = {"mission.phases": ["insertion", "detumble", "low_survey"], "craft.devices.spectrometer": {}}
    for faults in [], ["spectrometer.cooler_worn@frames>10"]:
        run = netsail.run(scenario, overrides=changes, faults=faults)
        (own,) = run.summary["devices"]
        print(
            f"{faults}: {own['channels']['frames']['last']:.0f} frames on {own['used_wh']:.1f} Wh. {run.reason}."
        )
        print(*run.events.query("kind == 'alarm'")["text"], sep="\n")
