"""The forms of table that have a header or sheets of their own."""

import zipfile

import numpy as np
import openpyxl
import pytest

import dynsim
from dynsim.errors import InputError
from dynsim.tables import archives, layout
from dynsim.tables.clock import clock_seconds
from dynsim.tables.reader import read_table

LABVIEW = """LabVIEW Measurement\t
Separator\tTab
Decimal_Separator\t,
X_Columns\t{columns}
***End_of_Header***\t
\t
Channels\t1\t
Y_Unit_Label\tkN\t
X_Dimension\tTime\t
X0\t1,0000000000000000E+0\t
Delta_X\t0,500000\t
***End_of_Header***\t\t
X_Value\tHook load\tComment
{}\t1,250000
{}\t-0,020500
"""
LAS = """# a rig's export
~Version
VERS. 2.0 :
WRAP. {wrap} :
~Well
NULL. -999.25 :
~Curve
ETIM.S : Elapsed time
HKLD.KN : Hook load
~A
1.0{gap}1.25
1.5{gap}-0.0205
"""
FORMS = {
    "LabVIEW": LABVIEW.format("1,000000", "1,500000", columns="One"),
    "LabVIEW with no times": LABVIEW.format("", "", columns="No"),
    "LAS": LAS.format(wrap="NO", gap="  "),
    "wrapped LAS": LAS.format(wrap="YES", gap="\n"),
    "TOA5": '"TOA5","a"\n"T","F"\n"s","kN"\n"","Smp"\n1,1.25\n1.5,-0.0205\n',
    "units in names": "time_s,force_kN\n1,1.25\n1.5,-0.0205\nEnd of data\n",
}


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_numbers(tmp_path, form):
    (tmp_path / "log.txt").write_text(FORMS[form])
    time, force, *_ = read_table(tmp_path / "log.txt").columns
    assert list(time.values("time")) == [1, 1.5]
    assert force.values("force") == pytest.approx([1250, -20.5])


def test_a_null_of_a_las_file_is_no_number(tmp_path):
    (tmp_path / "a.las").write_text(FORMS["LAS"].replace("-0.0205", "-999.2500"))
    force = read_table(tmp_path / "a.las").columns[1]
    assert np.isnan(force.values("force", with_gaps=True)[1])
    with pytest.raises(InputError, match=r"line 12.*empty cell"):
        force.values("force")


@pytest.mark.parametrize(
    "cells",
    [
        ("23:59:59.5", "00:00:00.5"),
        ("59:59.5", "00:00.5"),
        ("31.12.2026 23:59:59,5", "01.01.2027 00:00:00,5"),
        ("03/04/26 11:59:59 PM", "03/05/26 12:00:00 AM"),
        ("04/03/26 23:59:59", "05/03/26 00:00:00"),
        ("2026-03-29T01:59:59+01:00", "2026-03-29T03:00:00+02:00"),
        ("June 30, 2026 23:59:59", "July 1, 2026 00:00:00"),
        ("28-Feb-2026 23:59:59:250", "01-Mar-2026 00:00:00:250"),
    ],
)
def test_a_clock_counts_on_over_midnight(cells):
    assert np.diff(clock_seconds(cells)) == pytest.approx([1.0])


def test_a_scenarios_table_may_be_a_sheet_or_have_remarks(tmp_path):
    rows = [["sliding speed [m/s]", "factor", "Remarks"], [0, 1.125, "checked"], [8, 0.8, None]]
    book = workbook(tmp_path / "a.xlsx", new=rows, worn=[rows[0], [0, 1], [8, 0.5]])
    (tmp_path / "a.csv").write_text("sliding speed [m/s],factor,Remarks\n0,1.125,checked\n8,0.8,\n")
    key = "brakes.service.friction_law.speed_table"
    for name in (f"{book}#new", tmp_path / "a.csv"):
        scenario = dynsim.load_scenario("crane-12t", {key: str(name)})
        assert scenario.brakes["service"].friction_law.speed_table == ((0, 1.125), (8, 0.8))
    for name, cause in ((book, "several sheets"), (f"{book}#old", "no such sheet")):
        with pytest.raises(InputError, match=f'{cause}.*"new", "worn"'):
            read_table(name)


def test_a_workbook_keeps_the_limits(tmp_path, monkeypatch):
    book = workbook(tmp_path / "a.xlsx", data=[["t [s]", "F [N]"], *[[1, 2]] * 600])
    monkeypatch.setattr(layout, "MAX_ROWS", 500)
    with pytest.raises(InputError, match="more than 500 rows"):
        read_table(book)
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 20_000)
    with pytest.raises(InputError, match="unpacks to more than"):
        read_table(book)


def test_a_damaged_or_foreign_archive_is_refused(tmp_path):
    book = workbook(tmp_path / "a.xlsx", data=[["t [s]"], [1]])
    book.write_bytes(book.read_bytes()[:900])
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as archive:
        archive.writestr("word/document.xml", "<a/>")
    for name, cause in (("a.xlsx", "cannot be read"), ("a.docx", "holds 0 Excel sheets")):
        with pytest.raises(InputError, match=cause):
            read_table(tmp_path / name)
