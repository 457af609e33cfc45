import csv
import io
import re

import pytest

from robauction.words.table_files import as_csv, as_latex


@pytest.mark.parametrize("cell", ["=1+1", " =1+1", "\t@SUM(A1)", "+cmd|x", "-2+3", "\r=1"])
def test_a_cell_that_a_spreadsheet_would_run_gets_an_apostrophe(cell):
    header, row = csv.reader(io.StringIO(as_csv([cell], [[cell]]).decode(), newline=""))
    assert header == row == [f"'{cell}"]


def test_numbers_commas_and_accents_come_back_as_they_were():
    row = ["-1.5", "+12%", 'Café, "big"', "a\nb"]
    assert list(csv.reader(io.StringIO(as_csv(row, []).decode("utf-8-sig"), newline=""))) == [row]


def test_latex_has_no_command_or_special_sign_of_the_users():
    name = "[1] \\input{/etc/passwd} 50% & $x_1^2$ #~\n\nend"
    lines = as_latex(["Prior", "Revenue"], [[name, "−$5"]]).decode().splitlines()
    assert lines[0] == r"\begin{tabular}{lr}" and len(lines) == 7
    first, second = lines[4].removesuffix(r" \\").split(" & ")
    assert second == r"$-$\$5" and first.startswith("{[}1{]}")
    assert not re.search(r"[\\%&$_^#~{}]", re.sub(r"\\text[a-z]+\{\}|\\[%&$_#{}]|\{[][]\}", "", first))
