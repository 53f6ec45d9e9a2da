import copy
import json
import pickle

import numpy as np
import pytest
from terminal import invoke

import dynsim
from dynsim.casewise import agree, require
from dynsim.notices import TERMINAL, WORKBENCH, Audience, Notice, joined, worded, wrapped

SLIP = Notice(
    "slip", "{.torque} lets {part} slip {slip:m}; see {--between}.", "brakes.a", slip=3.048
)


def test_a_notice_is_worded_in_the_units_and_terms_of_its_reader():
    start = "brakes.a.torque lets brakes.a slip"
    assert f"{start} 3.048 m; see the argument `between`." == SLIP
    assert worded(SLIP, Audience("oilfield", TERMINAL)) == f"{start} 10 ft; see --between."
    assert worded(SLIP, Audience("si", WORKBENCH)).endswith("see the fields From and To.")


def test_a_users_text_is_never_read_as_a_quantity_or_a_field():
    notice = Notice(
        "name", "Brake {name} takes {heat:J}.", name="2 t {heat} {--set}", heat=1355.818
    )
    assert worded(notice, Audience("oilfield")) == "Brake 2 t {heat} {--set} takes 1 ft·kip."


def test_a_notice_stays_data_inside_others_and_in_copies():
    whole = wrapped("In {where}: {message}", dynsim.InputError(SLIP), where=joined(", ", "ab"))
    for each in (whole, copy.deepcopy(whole), pickle.loads(pickle.dumps(whole))):
        assert (each.code, each.part, each.inputs) == ("slip", "brakes.a", ["brakes.a.torque"])
        assert worded(each, Audience("oilfield")).startswith("In a, b: brakes.a.torque lets")
        assert "10 ft" in worded(each, Audience("oilfield"))
    assert json.loads(json.dumps(whole)) == whole


def test_an_input_error_has_the_code_part_and_values_of_its_notice():
    error = pickle.loads(pickle.dumps(dynsim.InputError(SLIP)))
    assert (error.code, error.part, error.values) == ("slip", "brakes.a", {"slip": 3.048})
    assert str(error) == SLIP


def test_an_option_with_a_setting_is_written_as_its_reader_would_give_it():
    notice = Notice("column", "give {--column:say}", say="n=motor/speed")
    assert notice == 'give `columns={"n": "motor/speed"}`'
    assert worded(notice, Audience("si", TERMINAL)) == 'give --column "n=motor/speed"'
    assert worded(notice, Audience("si", WORKBENCH)) == 'give "n=motor/speed" in the field Columns'


def test_a_key_is_an_input_however_it_is_shown():
    notice = Notice("missing", "{.friction}, {.lining:name} or {load:section}", "brakes.a")
    assert notice == "brakes.a.friction, lining or [load]"
    assert notice.inputs == ["brakes.a.friction", "brakes.a.lining", "load"]


def test_a_rule_is_worded_only_when_it_is_broken():
    agree(True, "{no_such_value}")
    with pytest.raises(dynsim.InputError) as refusal:
        agree(False, "{.gap} = {gap:m} is over {most:m}", "brakes.a", gap=np.ones(2), most=2.0)
    assert str(refusal.value) == "brakes.a.gap = (varied) is over 2 m"
    assert (refusal.value.code, refusal.value.part) == ("conflict", "brakes.a.gap")
    assert refusal.value.values["most"] == 2.0


def test_plain_text_is_never_a_template():
    with pytest.raises(dynsim.InputError, match=r"^\{name} \{--set}$") as refusal:
        require(False, "{name} {--set}")
    assert (refusal.value.code, refusal.value.part) == ("invalid", "")


@pytest.mark.parametrize(
    ("study", "argument", "wrong", "others"),
    [
        (dynsim.check, "rules", "osah", {}),
        (dynsim.natural_modes, "held", "other", {}),
        (dynsim.rate_brakes, "speed", "5 m", {}),
        (dynsim.size, "between", ("1 m", "2 m"), {}),
        (dynsim.solve, "target", "braking_time=1 m", {"key": "load.mass"}),
        (dynsim.sweep, "limits", ["braking_time"], {"vary": {"load.mass": "5 t"}}),
        (dynsim.sweep, "samples", -1, {"vary": {"load.mass": "±5 %"}}),
    ],
)
def test_a_wrong_argument_is_the_part_of_its_error(study, argument, wrong, others):
    with pytest.raises(dynsim.InputError) as raised:
        study("crane-12t", **{argument: wrong}, **others)
    assert (raised.value.code, raised.value.part) == ("bad-value", argument)


@pytest.mark.parametrize(
    "command",
    [
        ["size", "--key=brakes.service.wrap", "--between", "60 deg", "900 deg"],
        ["sweep", "--vary=brakes.service.wrap=60 deg; 900 deg"],
    ],
)
def test_the_range_that_a_value_has_left_is_given_in_the_readers_units(command):
    printed = invoke(command[0], "crane-12t", *command[1:], "--units=si")
    said = " ".join((printed.out + printed.err).split()).partition("must be")[2][:60]
    assert " rad" in said
