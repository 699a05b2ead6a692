"""What the declaration says of the test site (第四)."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pytest_radiocert.api.declaring import Dbm, Decibels, HertzRange, Length, Metres, Model, Text, WrongKey, quantity
from pytest_radiocert.api.recording import tr

from .declared_equipment import Documented, Size, Statement
from .site_readings import Losses, Readings

Offset = Annotated[float, quantity("m")]


class Obstacle(Model):
    """A reflecting object's nearest point: from the device towards the antenna, and to one side."""

    name: Text
    along: Offset
    across: Offset


class Layout(Model):
    flat_metal_ground: Statement = None
    clear_overhead: Statement = None
    objects: tuple[Obstacle, ...] | None = None
    ground_margin: Metres | None = None
    largest_gap: Metres | None = None


class Pair(Documented):
    """One pair of antennas, over the part of the range that it serves."""

    describing = frozenset(
        {"transmit", "receive", "readings", "frequency_range", "distance", "direct_attenuator", "theory", "reference"}
        | {"method", "side_steps"}
    )

    transmit: Text
    readings: Readings
    frequency_range: HertzRange | None = None
    distance: Length | None = None


class Attenuation(Pair):
    """With a `reference` table it is the reference-site method (参照サイト法)."""

    receive: Text
    direct_attenuator: Size = 0.0
    reference: Losses | None = None
    reference_site_deviation: Size | None = None


class InsertionLoss(Attenuation):
    theory: Losses | None = None

    @model_validator(mode="after")
    def _one_ideal(self) -> Self:
        if self.theory and self.reference:
            raise WrongKey("theory", tr("the reference-site method has no use for it; give `theory` or `reference`"))
        return self


class SiteVswr(Pair):
    method: Literal["direct", "reciprocal"] = "direct"
    receive: Text | None = None
    side_steps: Literal["towards", "away"] = "towards"
    lobe_direction: Annotated[float, quantity("°", -180, 180)] | None = None
    lobe_level: Annotated[float, quantity("dB", -300, 0)] | None = None
    h_plane_front: Decibels | None = None
    h_plane_side: Decibels | None = None
    same_antenna_type: Statement = None
    probe_anisotropy: Size | None = None

    @model_validator(mode="after")
    def _receives(self) -> Self:
        if (self.method == "direct") == (self.receive is None):
            raise WrongKey(
                "receive", tr("the direct method needs a receiving antenna, and the reciprocal one has none")
            )
        return self


class Site(Model):
    kind: Literal["open-area", "semi-anechoic", "fully-anechoic"]
    distance: Length
    volume_diameter: Length
    volume_height: Length
    instrument: Literal["generator", "network-analyzer"] = "generator"
    level: Dbm = 0.0
    layout: Layout = Field(default_factory=Layout)
    insertion_loss: tuple[InsertionLoss, ...] = ()
    attenuation: tuple[Attenuation, ...] = ()
    vswr: tuple[SiteVswr, ...] = ()

    @property
    def has_floor(self) -> bool:
        return self.kind != "fully-anechoic"

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        if not (self.insertion_loss or self.attenuation or self.vswr):
            raise WrongKey("attenuation", tr("expected [[site.insertion_loss]], [[site.attenuation]] or [[site.vswr]]"))
        if not self.has_floor:
            for key in {"insertion_loss", "layout"} & self.model_fields_set:
                raise WrongKey(
                    key, tr("this is for a site with a ground plane (第四 一1(1)), not a fully anechoic room")
                )
        return self
