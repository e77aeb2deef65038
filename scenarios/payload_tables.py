"""The tables of the passive radar, of the re-entry and its relay, and of the constellation that both use."""

from pydantic import Field

from agents.settings import NotNegative, Positive, Settings, Share
from scenarios.table_types import Celsius, Decibels, Direction


class Illuminators(Settings):
    """The defaults are Iridium, in the ideal pattern of Gray et al. (2022)."""

    element_sets: str | None = None
    """A file of real satellites, in place of the pattern."""
    planes: int = Field(6, ge=1, le=40)
    per_plane: int = Field(11, ge=1, le=40)
    altitude_km: float = Field(777.5, ge=300, le=2000)
    inclination_deg: float = Field(90.0, ge=0, le=180)
    frequency_mhz: Positive = 1626.0
    bandwidth_mhz: Positive = 10.0
    eirp_dbw: Decibels = 35.0
    beam_half_angle_deg: float = Field(62.0, gt=0, lt=90)
    """About the nadir. A satellite lights, and hears, only what is inside this cone."""
    receive_gain_db: Decibels = 24.9
    noise_temperature_k: Positive = 290.0


class Radar(Settings):
    fitted: bool = False
    antenna_axis: Direction = [-1.0, 0.0, 0.0]
    antenna_gain_db: float = Field(2.8, ge=0, le=30)
    noise_temperature_k: Positive = 290.0
    losses_db: float = Field(2.0, ge=0, le=100)
    direct_path_rejection_db: float = Field(30.0, ge=0, le=200)
    integration_s: float = Field(1.0, gt=0, le=10)
    threshold_db: Decibels = 13.0
    corridor_km: float = Field(30.0, gt=0, le=200)
    """An encounter is a pass within this distance of the line from an illuminator to the craft."""
    detection_kb: NotNegative = 200.0
    """What each detection puts in the store."""


class Relay(Settings):
    """The sensors and the thermal camera that watch a re-entry, and the modem that sends their data up."""

    fitted: bool = False
    load_w: NotNegative = 8.0
    power_dbw: Decibels = 2.5
    antenna_axis: Direction = [-1.0, 0.0, 0.0]
    antenna_gain_db: float = Field(2.8, ge=0, le=30)
    losses_db: float = Field(12.0, ge=0, le=100)
    needed_eb_n0_db: Decibels = 9.9
    rate_bit_s: Positive = 88e3
    sensors_bit_s: NotNegative = 2e3
    picture_bit: Positive = 67_200.0
    pictures_hz: NotNegative = 0.5
    ionised_share: Share = 1e-4
    """Free electrons around the antenna at 7.5 km/s, for each molecule of the oncoming air."""


class Reentry(Settings):
    followed: bool = False
    """Whether the flight goes on below 150 km to the craft's demise. Otherwise it ends at 120 km."""
    hinge_strength_n_m: Positive = 0.3
    panel_fails_c: Celsius = 400.0
    break_up_c: float = Field(300.0, gt=100, le=470)
    """The frame's temperature when it falls apart."""
    pieces: int = Field(12, ge=1, le=1000)
