import dataclasses

import numpy as np
import pytest
from drawn import STOPS, curve, legend, panels, stop, y_label

import dynsim
from dynsim.output.data import Event
from dynsim.plots import plot

WEIGHT = 12_500 * 9.80665


@pytest.mark.parametrize(
    ("units", "labels", "speed", "force"),
    [
        ("si", ["[m/s]", "[m]", "[m/s²]", "[N·m]", "[N]"], 1, 1),
        ("technical", ["[m/s]", "[m]", "[m/s²]", "[kN·m]", "[kN]"], 1, 1000),
        ("oilfield", ["[ft/min]", "[ft]", "[ft/s²]", "[lbf·ft]", "[kip]"], 0.00508, 4448.2216),
    ],
)
def test_curves_are_drawn_in_the_units_that_their_axes_name(units, labels, speed, force):
    result = stop("crane")
    figure = plot(result, units=units)
    assert [y_label(axes).split()[-1] for axes in figure.axes[:5]] == labels
    assert figure.axes[-1].get_xlabel().endswith("[s]")
    time, hook = curve(figure.axes[0], "hook")
    assert time == pytest.approx(result.time)
    assert hook * speed == pytest.approx(-result["load/speed"])
    rope = figure.axes[4]
    assert curve(rope, "at the hook")[1] * force == pytest.approx(result["rope/force"])
    assert curve(rope, "weight")[1] * force == pytest.approx(WEIGHT)
    assert curve(rope, "Peak")[1] * force == pytest.approx(result.summary.highest_rope_force)


@pytest.mark.parametrize(("name", "label"), [("crane", "Speed down"), ("lift", "Speed up")])
def test_hook_motor_and_handbook_start_from_one_positive_speed(name, label):
    (axes,) = panels(plot(stop(name)), label)
    speed = 710 / 60 / 50.94 * np.pi * 0.42 / 2
    for each in ("hook", "motor", "handbook"):
        assert curve(axes, each)[1][0] == pytest.approx(speed)


def test_the_axis_on_the_right_reads_the_motors_true_speed():
    figure = plot(stop("crane"))
    figure.draw_without_rendering()
    left, (right,) = figure.axes[0], figure.axes[0].child_axes
    assert right.get_ylabel() == "Motor [rpm]"
    start = curve(left, "motor")[1][0]
    assert np.interp(start, left.get_ylim(), right.get_ylim()) == pytest.approx(710)


def test_the_handbooks_stop_ends_at_its_time_and_distance():
    figure, handbook = plot(stop("crane")), stop("crane").summary.normative.handbook
    ends = [curve(axes, "handbook")[:, -1] for axes in figure.axes[:2]]
    assert ends[0] == pytest.approx([handbook.braking_time, 0])
    assert ends[1] == pytest.approx([handbook.braking_time, handbook.braking_distance])


def test_a_runaway_is_called_one_and_has_no_handbook_stop():
    figure = plot(stop("runaway"))
    assert "runs away" in figure.get_suptitle()
    assert "handbook: no stop" in legend(figure.axes[0])


def test_a_first_standstill_that_does_not_last_is_not_given_as_the_stop():
    result = dynsim.simulate("grab-crane")
    title, summary = plot(result).get_suptitle(), result.summary
    assert f"after {summary.final_stop_time:.4g} s" in title
    assert f"and {summary.peak_travel * 1000:.4g} mm" in title


def test_a_load_that_falls_on_after_the_drum_has_stopped_is_given_its_whole_travel():
    strong = {f"brakes.safety-{number}.force": "400 kN" for number in (1, 2)}
    result = dynsim.simulate(dynsim.load_scenario("grab-crane", strong))
    summary = result.summary
    assert summary.final_stop_time == summary.braking_time
    assert f"and {summary.peak_travel * 1000:.4g} mm" in plot(result).get_suptitle()


def test_a_jam_with_no_brake_is_not_called_a_stop_and_has_no_torque_panel():
    figure = plot(stop("no brake"))
    assert "JAMMED" in figure.get_suptitle()
    assert not panels(figure, "Brake torque")


def test_brakes_on_the_two_sides_of_a_gearbox_get_an_axis_each():
    names = [legend(axes) for axes in panels(plot(stop("two shafts")), "Brake torque")]
    assert names == [["service, on the coupling"], ["_safety, on the drum"]]


def test_temperature_is_drawn_only_with_heat():
    assert not panels(plot(stop("crane")), "Surface")
    (axes,) = panels(plot(stop("lift")), "Surface of service [°C]")
    hottest = curve(axes, "hottest pad")[1]
    assert hottest[0] == pytest.approx(20)
    peak = stop("lift").summary.brakes.service.peak_surface_temperature
    assert hottest.max() == pytest.approx(peak - 273.15, abs=0.01)


def test_an_elastic_bands_torque_is_drawn_with_its_peaks_between_samples():
    result = stop("worn")
    (axes,) = panels(plot(result, units="si"), "Brake torque")
    outline = axes.patches[0].get_xy()
    closing = result.time < 0.2
    highest = result["brakes/main/torque_max"][closing].max()
    assert outline[outline[:, 0] < 0.2, 1].max() == highest
    assert highest > result["brakes/main/torque"][closing].max()


def test_hundreds_of_events_are_all_marked_in_a_few_rows_with_one_name_a_kind():
    events = [Event(n / 500, ("slack", "taut")[n % 2], f"part {n % 40}", 0) for n in range(900)]
    strip = plot(dataclasses.replace(stop("crane"), events=events)).axes[-1]
    assert legend(strip) == ["slack ×450", "taut ×450"]
    assert list(curve(strip, "taut")[0]) == [event.time for event in events[1::2]]
    rows = [label.get_text() for label in strip.get_yticklabels()]
    assert rows == [*(f"part {n}" for n in range(7)), "other parts"]


def test_only_a_band_brake_gets_the_map_and_the_profile():
    assert not panels(plot(stop("crane")), "Peak pad force")
    figure = plot(stop("band"), units="si")
    assert len(panels(figure, "Band:pad")[0].collections) == 1
    (axes,) = panels(figure, "Braking impulse [N·m·s]")
    heights = np.concatenate([line.get_ydata() for line in axes.lines])
    assert heights == pytest.approx(stop("band")["brakes/main/pad_braking_impulse"].ravel())


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", STOPS)
def test_nothing_is_drawn_beyond_the_edge_of_the_picture(name):
    figure = plot(stop(name))
    figure.draw_without_rendering()
    drawn = figure.get_tightbbox()
    assert min(drawn.x0, drawn.y0) >= 0
    assert (np.array([drawn.x1, drawn.y1]) <= figure.get_size_inches()).all()


def test_a_chain_is_drawn_body_by_body():
    chain = dynsim.Chain()
    chain.add_body("wheel", inertia=2.0, speed=10.0)
    chain.add_brake("brake", "wheel", torque=40.0)
    figure = plot(dynsim.simulate_chain(chain, 1.0), units="si")
    time, speed = curve(panels(figure, "Speed [rad/s]")[0], "wheel")
    assert speed == pytest.approx(np.maximum(10 - 20 * time, 0), abs=1e-6)
    assert "stick" in legend(figure.axes[-1])
