"""Band brakes, against Voznyi (2013), textbook examples and the equilibrium of each pad."""

import math
from math import radians

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.optimize import fsolve

from dynsim import formulas
from results.papers.voznyi_band import FRICTIONS, GRADIENTS

PITCH = radians(9.8)
WRAP = 22 * PITCH
PADS = np.arange(1, 23)
DRAWWORKS = (50e3, 0.3, 0.725)  # tension, friction, radius


def test_euler_torque_of_the_drawworks():
    assert formulas.band_torque(*DRAWWORKS, WRAP) == pytest.approx(75842, abs=0.5)


@pytest.mark.parametrize(
    ("thickness", "ratio", "lowering", "lifting", "first", "last"),
    [
        (0.0, 1.0527960, 75901.3, 24472.4, 1906.86, 5617.56),
        (0.035, 1.0500959, 73115.3, 24944.3, 1896.69, 5294.25),
    ],
)
def test_discrete_pads_of_the_drawworks(thickness, ratio, lowering, lifting, first, last):
    found = formulas.band_pad_ratio(0.3, 0.725, PITCH, thickness=thickness)
    assert found == pytest.approx(ratio, abs=5e-8)
    for energising, torque in [(False, lifting), (True, lowering)]:
        options = {"thickness": thickness, "energising": energising}
        total = formulas.padded_band_torque(*DRAWWORKS, PITCH, 22, **options)
        each = formulas.band_pad_torque(*DRAWWORKS, PITCH, PADS, **options)
        assert total == pytest.approx(torque, abs=0.05)
        assert each.sum() == pytest.approx(total)
    assert each[[0, -1]] == pytest.approx([first, last], abs=0.005)


@pytest.mark.parametrize("energising", [True, False])
def test_each_pad_is_in_equilibrium(energising):
    friction, radius, thickness, pitch = 0.4, 0.3, 0.05, radians(25)
    options = {"thickness": thickness, "energising": energising}
    drag = 1j * friction * (-1 if energising else 1)

    def unbalanced(unknowns, before):
        after, normal, place = unknowns
        pull = 1j * (after * np.exp(0.5j * pitch) - before * np.exp(-0.5j * pitch))
        force = pull + normal * (1 + drag) * np.exp(1j * place)
        return (
            force.real,
            force.imag,
            pull.imag * (radius + thickness) + normal * drag.imag * radius,
        )

    tension, normals = 1.0, []
    for _ in range(8):
        tension, normal, _ = fsolve(unbalanced, (tension, tension, 0.1), args=(tension,))
        normals.append(normal)
    band = (1.0, friction, radius, pitch)
    pads = np.arange(1, 9)
    assert formulas.band_pad_normal_force(*band, pads, **options) == pytest.approx(normals)
    torques = formulas.band_pad_torque(*band, pads, **options)
    assert torques == pytest.approx(np.array(normals) * friction * radius)
    peak = formulas.padded_band_peak_pressure(*band, 8, 0.02, **options)
    assert peak == pytest.approx(max(normals) / 0.02)


@pytest.mark.parametrize("energising", [True, False])
def test_many_thin_pads_tend_to_euler(energising):
    pitch, width, way = WRAP / 1e6, 0.2, {"energising": energising}
    torque = formulas.padded_band_torque(*DRAWWORKS, pitch, 10**6, **way)
    area = width * 0.725 * pitch
    peak = formulas.padded_band_peak_pressure(*DRAWWORKS, pitch, 10**6, area, **way)
    assert torque == pytest.approx(formulas.band_torque(*DRAWWORKS, WRAP, **way))
    assert peak == pytest.approx(formulas.band_peak_pressure(*DRAWWORKS, WRAP, width, **way))


def test_differential_band_needs_the_printed_hand_force():
    """FOSSEE Scilab textbook companion 764, example 12.10."""
    ratio = formulas.band_tension_ratio(0.25, radians(240))
    slack = 15000 / ratio
    assert slack == pytest.approx(5263.797, abs=5e-4)
    assert slack / formulas.band_lever_tension(1.0, ratio, 0.95, 0.2, 0.05) == pytest.approx(
        318.694, 2e-6
    )
    assert formulas.band_torque(slack, 0.25, 0.3, radians(240)) == pytest.approx(2920.861, abs=5e-4)
    assert not formulas.band_lever_self_locks(ratio, 0.2, 0.05)


def test_band_at_its_pressure_limit():
    """Mott, Machine Elements in Mechanical Design, 4th ed., example 22-10; he rounds to 0.4 %."""
    band = (0.25, 0.1524, radians(225))
    slack = 172.37e3 / formulas.band_peak_pressure(1.0, *band, 0.0508)
    torque = formulas.band_torque(slack, *band)
    assert slack * formulas.band_tension_ratio(0.25, radians(225)) == pytest.approx(
        1334.5, abs=0.05
    )
    assert (slack, torque) == pytest.approx((499.97, 127.18), abs=0.005)
    assert (slack, torque) == pytest.approx((498.2, 127.45), 4e-3)


def test_band_with_twelve_blocks_stops_a_flywheel():
    """A textbook's inputs and method; the answers are recomputed, not printed."""
    pitch = radians(16)
    radius = 0.45 / math.cos(pitch / 2)  # the source gives the arm of the tension
    ratio = formulas.band_pad_ratio(0.25, radius, pitch) ** 12
    slack = formulas.band_lever_tension(180.0, ratio, 0.7, 0.1, 0.03)
    torque = formulas.padded_band_torque(slack, 0.25, radius, pitch, 12)
    time = formulas.makers_braking_time(
        torque, inertia=500.0, speed=37.699, load_torque=0.0, lowering=True
    )
    assert ratio == pytest.approx(2.324703, abs=5e-7)
    assert formulas.band_tension_ratio(0.25, 12 * pitch) == pytest.approx(2.31118, abs=5e-6)
    assert (slack, slack * ratio, torque) == pytest.approx((4164.06, 9680.21, 2482.27), abs=0.005)
    assert time == pytest.approx(7.594, abs=5e-4)


@pytest.mark.parametrize("tight_arm", [0.0, 0.04, -0.2])
@pytest.mark.parametrize(("energising", "far_end"), [(True, 3.0), (False, 1 / 3)])
def test_lever_is_in_equilibrium(tight_arm, energising, far_end):
    tension = formulas.band_lever_tension(200.0, 3.0, 0.9, 0.2, tight_arm, energising=energising)
    assert 200 * 0.9 + tension * far_end * tight_arm == pytest.approx(tension * 0.2)


def test_differential_lever_self_locks_in_one_direction():
    assert formulas.band_lever_self_locks(4.0, 0.2, 0.05)
    assert not formulas.band_lever_self_locks(4.0, 0.2, 0.05, energising=False)
    with pytest.raises(ValueError, match="self-locks"):
        formulas.band_lever_tension(100.0, 4.0, 0.9, 0.2, 0.05)


@pytest.mark.parametrize(
    ("friction", "pitch", "pads", "cause"),
    [
        (0.3, PITCH, 37, "at most 360 deg, got 362.6 deg"),
        (0.3, PITCH, 2.5, "whole number"),
        (0.3, radians(200), 1, "pad pitch"),
        (0.6, radians(120), 2, "self-locks"),
        (-0.1, PITCH, 22, "friction"),
    ],
)
def test_impossible_band_is_refused(friction, pitch, pads, cause):
    with pytest.raises(ValueError, match=cause):
        formulas.padded_band_torque(1e3, friction, 0.5, pitch, pads)


@pytest.mark.parametrize(
    ("lower_limit", "inner", "outer"), [(False, 69500, 42230), (True, 70050, 55790)]
)
def test_voznyi_torques_of_the_drawworks(lower_limit, inner, outer):
    band, limit = (*DRAWWORKS, WRAP), {"lower_limit": lower_limit}
    thickness = 0.05 * 0.725
    assert formulas.voznyi_inner_torque(*band, thickness=thickness, **limit) == pytest.approx(
        inner, abs=5
    )
    assert formulas.voznyi_outer_torque(*band, **limit) == pytest.approx(outer, abs=5)


def test_voznyi_with_the_lower_limit_solves_his_differential_equation():
    inner = quad(lambda angle: 1 / (1.05 / 0.3 - 0.05 * math.tan(angle)), 0, 0.8)[0]
    outer = quad(lambda angle: 1 / (1 / 0.3 - 2 * math.tan(angle)), 0, 0.8)[0]
    band = (1.0, 0.3, 1.0, 0.8)
    found = formulas.voznyi_inner_torque(*band, thickness=0.05, lower_limit=True)
    assert found == pytest.approx(math.expm1(inner))
    assert formulas.voznyi_outer_torque(*band, lower_limit=True) == pytest.approx(math.expm1(outer))


def test_voznyi_as_printed_gives_a_torque_with_no_wrap():
    assert formulas.voznyi_outer_torque(*DRAWWORKS, 1e-9) < -5e3
    assert formulas.voznyi_outer_torque(*DRAWWORKS, 1e-9, lower_limit=True) == pytest.approx(
        0, abs=1e-3
    )


@pytest.mark.parametrize("wrap", [math.pi / 2, WRAP])
def test_voznyi_inner_pair_with_thin_pads_is_euler(wrap):
    found = formulas.voznyi_inner_torque(*DRAWWORKS, wrap, thickness=0.0)
    assert found == pytest.approx(formulas.band_torque(*DRAWWORKS, wrap))


def test_voznyi_refuses_at_a_pole():
    with pytest.raises(ValueError, match=r"pole at a wrap of 239\.04 deg"):
        formulas.voznyi_outer_torque(*DRAWWORKS, np.radians([200, 239.04]))
    with pytest.raises(ValueError, match="pole"):
        formulas.voznyi_inner_torque(1.0, 0.3, 1.0, math.atan(70), thickness=0.05)


@pytest.mark.parametrize("pad", GRADIENTS)
def test_aliased_angle_gives_voznyis_table(pad):
    for friction, printed in zip(FRICTIONS, GRADIENTS[pad], strict=True):
        gradient = formulas.voznyi_aliased_table_torque(50e3, friction, 0.725, PITCH, pad) / 0.12
        if friction == 0.3 and pad <= 11:
            # These four are printed 4 % higher, as for a band 30 mm above the rim.
            assert gradient * 0.755 / 0.725 == pytest.approx(printed * 1e3, 4e-3)
        else:
            assert gradient == pytest.approx(printed * 1e3, 4e-3)


@pytest.mark.parametrize(
    ("friction", "peaks"),
    [(0.2, [3, 12, 20]), (0.25, [3, 11, 20]), (0.3, [3, 11, 20]), (0.35, [3, 11, 19])],
)
def test_aliased_angle_gives_the_surges_that_voznyi_names(friction, peaks):
    torque = formulas.voznyi_aliased_table_torque(50e3, friction, 0.725, PITCH, PADS)
    sections = [slice(0, 7), slice(7, 14), slice(14, 22)]
    assert [PADS[section][torque[section].argmax()] for section in sections] == peaks


@pytest.mark.parametrize(
    ("friction", "printed"),
    [(0.2, [0.07, 5.49, 18.52]), (0.25, [1.095, 6.35, 23.44]), (0.35, [7.94, 8.06, 34.23])],
)
def test_least_torques_of_voznyis_table_are_those_at_pads_2_8_and_16(friction, printed):
    torque = formulas.voznyi_aliased_table_torque(50e3, friction, 0.725, PITCH, PADS) / 1e3
    assert torque[[1, 7, 15]] == pytest.approx(printed, rel=4e-3, abs=0.005)
    assert torque[0] < 0
