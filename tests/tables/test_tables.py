import pytest

from dynsim.errors import InputError
from dynsim.tables import layout
from dynsim.tables import reader as tables


@pytest.fixture
def read(tmp_path):
    def columns(text, encoding="utf-8"):
        (tmp_path / "log.csv").write_bytes(text.encode(encoding))
        return tables.read_table(tmp_path / "log.csv").columns

    return columns


FORMS = {
    "plain": "time [s],force [N]\n0,1250\n0.5,-20.5\n",
    "semicolons": "time (s);force (kN)\r\n0;1,250\r\n0,5;−0,0205\r\n",
    "tabs": "time, s\tforce, N\n0\t1 250\n0,5\t-20,5\n",
    "quoted": '"time, s", "force / N"\n"0", "1,250.0"\n"0.5", "-20.5"\n',
    "titles": "Stop 3, loaded;\nOperator;Ivan\nRate;100\n;\ntime [s];force [N]\n0;1250\n0,5;-20,5",
    "comments": '# 5" pipe\ntime [s],force [N]\n# on, at last\n0,1250\n\n,\n// off\n0.5,-20.5\n',
    "commented header": "# made today\n# time [s],force [N]\n0,1250\n0.5,-20.5\n",
    "row of units": "time;force\nмс;[Н]\n0;1250\n500;-20,5\n",
    "units in cells": "time,force\n0 s,1.25 kN\n500 ms,-20.5 N\n",
    "ruled": "time [s],force [N]\n-,---\n0,1250\n0.5,-20.5\n",
    "margins": ";time [s];force [N];;\n;0;1250;;\n;0,5;-20,5;;\n",
    "separator line": "sep=;\ntime [s];force [N]\n0;1.250,0\n0,5;-20,5\n",
    "tabs after commas": "time [s],\tforce [N]\n0,\t1250\n0.5,\t-20.5\n",
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_a_log_gives_the_same_numbers(read, form):
    time, force = read(FORMS[form])
    assert (time.name, force.name) == ("time", "force")
    assert time.values("time") == pytest.approx([0, 0.5], rel=1e-14)
    assert force.values("force") == pytest.approx([1250, -20.5], rel=1e-14)


@pytest.mark.parametrize("encoding", ["cp1251", "utf-16", "utf-8-sig"])
def test_a_russian_table_names_its_units_and_kinds(read, encoding):
    speed, heat = read("скорость, м/с;температура, °С\n1,5;20\n", encoding)
    assert (speed.name, speed.unit, speed.kinds) == ("скорость", "м/с", ["speed"])
    assert heat.values("temperature") == pytest.approx([293.15])


@pytest.mark.parametrize("heading", ["толщина, мм", "thickness [mm]"])
def test_one_column_of_decimal_commas_is_not_split_in_two(read, heading):
    (column,) = read(f"{heading}\n30,5\n29\n29,75\n")
    assert column.values("length") == pytest.approx([0.0305, 0.029, 0.02975])


def test_two_columns_of_whole_numbers_are_not_joined(read):
    pad, thickness = read("pad,thickness [mm]\n1,30\n2,29\n")
    assert list(pad.values("number")) == [1, 2]
    assert thickness.values("length") == pytest.approx([0.03, 0.029])


@pytest.mark.parametrize("unit", ["-", "1", ""])
def test_a_row_of_units_may_leave_a_plain_number_without_one(read, unit):
    speed, friction = read(f"speed,friction (static)\n1/min,{unit}\n60,0.35\n")
    assert (speed.unit, friction.name) == ("1/min", "friction (static)")
    assert list(friction.values("number")) == [0.35]


def test_text_in_a_column_that_is_not_used_does_no_harm(read):
    _, time, _ = read('clock,time [s],note\n12:00:01,0,"on;\nslowly"\n12:00:02,1.5,\n')
    assert list(time.values("time")) == [0, 1.5]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("force,t\n1,2\n", 'column "force": the unit is missing.*force \\[kN\\]'),
        ("force [mm],t\n1,2\n", 'column "force": "mm" is a unit of length'),
        ("force (ton),t\n1,2\n", 'column "force": "ton" is ambiguous'),
        ("force [N],t\n1,2\n\nabc,3\n", 'line 4, column "force": "abc"'),
        ("force [N],t\n,2\n1,3\n", "line 2.*an empty cell"),
        ("force [N],t\n1,2\n#N/A,3\n", "line 3"),
        ("force [N],t\n1,2\n#NAME?,3\n", "line 3"),
        ("force [N]\nNaN\n1\n", "line 2"),
        ("force [N],t\n1,2\n1e999,3\n", "line 3.*too large"),
        ("force [N],t\n1 kN,2\n", "line 2.*header says"),
        ("force (pood),t\n1,2\n", 'not known.*"force \\[kN\\]'),
        ("force,t\n1 kN,2\n2,3\n", "line 3.*unit is missing"),
        ('force [N],t\n"1,250",0.5\n', "line 2.*ambiguous"),
        ("force [N];t\n1,250;2\n", "line 2.*ambiguous"),
        ("force [N];t\n1.250;0,5\n", "line 2.*ambiguous"),
        ("force [N],t\n1,2\n3,4\n1,5,2\n", "line 4 has 3 cells"),
        ("force [N],t\n1,5,2,5\n", "semicolon"),
        ("speed, m/s,force [N],way [m]\n1,2,3\n", "header has 4 cells"),
        ('force [N],t\n1,2\n3,"4\n5,6\n', "line 3.*never closed"),
        ("1,2\n3,4\n", "no header"),
        ("force [N],t\n", "no rows of numbers"),
        ("", "no rows of numbers"),
    ],
)
def test_a_fault_is_refused_by_column_or_line(read, text, cause):
    with pytest.raises(InputError, match=rf"log\.csv.*{cause}"):
        read(text)[0].values("force")


def test_a_column_with_grouped_thousands_settles_its_doubtful_cells(read):
    force, _ = read('force [N],t\n"1,250",1\n"12,500.5",2\n')
    assert list(force.values("force")) == [1250, 12500.5]


def test_a_table_beyond_the_limits_is_refused(read, monkeypatch):
    with pytest.raises(InputError, match="more than 256 columns"):
        read("name," * 300 + "\n" + "2," * 300)
    with pytest.raises(InputError, match="line 2 is longer"):
        read("a\n" + "2," * 20_000)
    monkeypatch.setattr(layout, "MAX_ROWS", 500)
    assert len(read("a,b\n" + "1,2\n" * 500)[0].values("number")) == 500
    with pytest.raises(InputError, match="more than 500 rows"):
        read("a,b\n" + "1,2\n" * 501)
