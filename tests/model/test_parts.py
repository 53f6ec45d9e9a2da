"""The model's parts and the kernels' records use the same names."""

import dataclasses

import pytest

from dynsim.kernels.data.machine import MACHINE
from dynsim.model import parts

CONTACT = MACHINE["contacts"].base
RECORDS = {
    **{kind: MACHINE[kind.array].base for kind in parts.Part.__subclasses__()},
    parts.Signal: MACHINE["signals"].base,
    parts.Pad: MACHINE["pads"].base,
    parts.FrictionLaw: CONTACT["law"],
    parts.ElasticBand: CONTACT["elastic"],
    parts.Heat: CONTACT["heat"],
    parts.Layer: CONTACT["heat"]["rim"],
}


@pytest.mark.parametrize("kind", RECORDS)
def test_every_field_has_its_place_in_the_record(kind):
    packed = {each.name for each in dataclasses.fields(kind) if each.metadata.get("packed", True)}
    assert packed <= set(RECORDS[kind].names)


def test_a_new_part_is_not_linear_until_it_says_so():
    assert not parts.Part("new").is_linear
