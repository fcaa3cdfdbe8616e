"""Workbooks are read as people see them."""

import io
import re
import zipfile

import openpyxl
import pytest
import xlsxwriter

import sweepcov as sc
from sweepcov.io import read_fleet, read_pois


def saved(rows, edit=lambda sheet: None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save(file := io.BytesIO())
    return io.BytesIO(file.getvalue())


def with_sheet_xml(file, change):
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(new := io.BytesIO(), "w") as archive:
        for name in old.namelist():
            text = old.read(name).decode()
            archive.writestr(name, change(text) if "worksheets/" in name else text)
    return io.BytesIO(new.getvalue())


def merging(*ranges):
    return lambda sheet: [sheet.merge_cells(each) for each in ranges]


def hiding(rows=(), columns=""):
    def edit(sheet):
        for row in rows:
            sheet.row_dimensions[row].hidden = True
        for column in columns:
            sheet.column_dimensions[column].hidden = True

    return edit


def test_a_merged_line_name_selects_all_its_rows():
    rows = [["Title"], ["Strecke", "km"], ["N", 1], [None, 2], ["S", 3], [None, 4]]
    file = saved(rows, merging("A1:B1", "A3:A4", "A5:A6"))
    assert read_pois(file, where={"Strecke": "S"}).positions.tolist() == [3000, 4000]


@pytest.mark.parametrize(
    ("rows", "ranges"),
    [
        ([["name", "position", "period"], [None, "km", "min"], ["A", 2, 5]], ["A1:A2"]),
        ([["name", "Survey", None], [None, "km", "period_min"], ["A", 2, 5]], ["A1:A2", "B1:C1"]),
        ([["name", "km", "period_min"], ["A", 2, 5]], ["A2:A3", "B2:B3", "C2:C3"]),
    ],
)
def test_merged_headers_and_records(rows, ranges):
    pois = read_pois(saved(rows, merging(*ranges)))
    assert (pois.names, pois.positions.tolist(), pois.periods.tolist()) == (("A",), [2000], [300])


def test_hidden_rows_and_columns_are_named_if_they_are_read():
    rows = [["km", "period_s", "state", "note"], [1, 5, "on"], [2, 5, "on"], [9, 5, "off"]]
    [warning] = read_pois(saved(rows, hiding([4], "BD"))).survey.warnings
    assert 'column "period_s"; row 4' in warning and "note" not in warning
    assert not read_pois(saved(rows, hiding([4], "D")), where={"state": "on"}).survey.warnings
    pois = read_pois(saved(rows, hiding([4], "B")), skip_hidden=True)
    assert (pois.positions.tolist(), pois.periods, pois.survey.warnings) == ([1000, 2000], None, ())


def test_a_fleets_hidden_rows():
    rows, notices = [["speed_m_s"], [1], [2]], []
    assert len(read_fleet(saved(rows, hiding([3])), on_notice=notices.append)) == 2
    assert "row 3" in notices[-1]
    assert len(read_fleet(saved(rows, hiding([3])), skip_hidden=True)) == 1


@pytest.mark.parametrize("column", range(3))
def test_a_formula_with_no_value_stops_the_reading_only_where_it_is_read(column):
    rows = [["name", "km", "weight", "note"], ["A", 1, 1, "=1+1"], ["B", 2, 1, "=A2"]]
    assert len(read_pois(saved(rows))) == 2
    rows[2][column] = "=B2"
    with pytest.raises(sc.InputError, match=r'row 3.*"=B2" is a formula with no saved value'):
        read_pois(saved(rows), skip_incomplete=True)


@pytest.mark.parametrize("values", [(0, 0), (0, 3)])
def test_placeholder_zeros_are_not_values(values):
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write(0, 0, "km")
        for row, value in enumerate(values, 1):
            sheet.write_formula(row, 0, f"=3*{row - 1}", value=value)
    file.seek(0)
    if any(values):
        assert read_pois(file).positions.tolist() == [0, 3000]
    else:
        with pytest.raises(sc.InputError, match="no saved value"):
            read_pois(file)


@pytest.mark.parametrize("prefix", ["", "x:"])
def test_cells_with_no_reference_count_towards_the_extent(prefix):
    far = "<row/>" * 20_000 + "<row>" + "<c/>" * 9000 + "<c><v>1</v></c></row></sheetData>"
    far = re.sub(r"<(/?)(?=c|row|v)", rf"<\1{prefix}", far)
    file = with_sheet_xml(saved([["km"], [1]]), lambda xml: xml.replace("</sheetData>", far))
    with pytest.raises(sc.InputError, match="20,003 rows and 9,001 columns"):
        read_pois(file)


def test_a_sheet_with_no_references_reads_like_any_other():
    file = saved([["km"], [1], [2]], hiding([3]))
    file = with_sheet_xml(file, lambda xml: re.sub(r' r="\w+"', "", xml))
    assert read_pois(file, skip_hidden=True).positions.tolist() == [1000]


def test_a_stray_cell_on_another_sheet_does_not_stop_the_reading():
    def edit(sheet):
        sheet.parent.create_sheet("Notes")["Z1000000"] = "x"

    assert len(read_pois(saved([["km"], [1]], edit))) == 1
