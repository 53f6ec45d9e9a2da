import copy
import json
import pickle

import dynsim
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
