"""Prior tables and scenario files, through `robauction.load` and `robauction solve`."""

import json

import pytest

import robauction
from robauction.cli.main import main
from robauction.files.loading import read_scenario
from robauction.files.prior_tables import looks_like_prior_table
from robauction.priors.gallery import EXAMPLES
from robauction.sheets.sheet import read_sheet
from tests.support import first_principles_optimum

EXPECTED = robauction.Scenario([1, 2.5, 4], {"Weak": [0.5, 0.3, 0.2], "Çağıl": [0, 0.25, 0.75]}, name="table")


@pytest.fixture
def saved(tmp_path):
    def save(content, name="table.csv"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("value,Weak,Çağıl\n1,0.5,0\n2.5,0.3,0.25\n4,0.2,0.75\n", None),
        ("Wert;Weak;Çağıl\r\n1;50 %;0 %\r\n2,5;30 %;25 %\r\n4;20 %;75 %\r\n".encode("utf-16"), None),
        ("value\tWeak\tÇağıl\n4\t20\t3\n1\t50\t0\n2.5\t30\t1\n", None),
        (",Weak,Çağıl\n1,5,0\n2.5,3,1\n4,2,3\n", None),
        ("value,Weak,Çağıl\n1,5,\n2.5,3,1\n4,2,3\n", "1 empty cell counted as 0 (row 2)"),
        ("Views\n\nvalue,Weak,Çağıl\n1,5,0\n2.5,3,1\n4,2,3\nTotal,10,4\n", "Left out 2 rows"),
        ("value,Weak,Çağıl,why\n1,5,0,cheap\n2.5,3,1,\n4,2,3,\n", "“why” is not a prior"),
        (",value,Weak,Çağıl\n0,1,5,0\n1,2.5,3,1\n2,4,2,3\n", "“Column 1” is not a prior"),
    ],
)
def test_probabilities_percentages_and_counts(saved, content, note):
    notes = []
    scenario = robauction.load(saved(content), on_note=notes.append)
    assert (scenario.values, scenario.names, scenario.name) == (EXPECTED.values, EXPECTED.names, "table")
    assert scenario.probabilities == pytest.approx(EXPECTED.probabilities)
    assert note in notes[-1] if note else notes == []
    assert looks_like_prior_table(read_sheet(saved(content).read_bytes()))


def test_notes_are_warnings_by_default(saved):
    with pytest.warns(UserWarning, match="No header"):
        scenario = robauction.load(saved("£1;0.5\n£2;0.5\n"))
    assert (scenario.values, scenario.unit) == ((1, 2), "£")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("value,a\n1,0.5\n2,half\n3,0.1\n", "Row 3 of “a” holds “half”"),
        ("value,a\n1,0.5\n2,-0.5\n", "Row 3 of “a” holds “-0.5”"),
        ("value,a\n1,0.5\n,0.5\n3,1\n", "Row 3 of “value” holds nothing"),
        ("value,a\n1,0.5\n1.0,0.5\n", "Rows 2 and 3 have the same value"),
        ("value,a\n1,50%\n2,50\n", "among percentages"),
        ("value,a\n1,0\n2,0\n", "all zero"),
        ("value,a\n1,2\n2,3\n1,000,4\n", "Row 4 has more cells"),
        ("value\n1\n2\n", "no other column"),
        ("prior,1,2\nWeak,0.5,0.5\nStrong,0.1,0.9\n", "transpose"),
        ("auction,bid\n1,50\n2,70\n", "robauction priors"),
        ("value;a\n1.000;1\n2.000;1\n", 'decimal="comma" for 1000'),
    ],
)
def test_bad_tables_name_the_cell(saved, content, message):
    with pytest.raises(robauction.InputError, match=message):
        robauction.load(saved(content))


@pytest.mark.parametrize("content", ["id,price\n1,50\n2,70\n", "bid\n1\n2\n", "x,y\n5,1\n2,1\n7,1\n"])
def test_histories_are_not_taken_for_tables(content):
    assert not looks_like_prior_table(read_sheet(content.encode()))


def test_solve_takes_a_table_and_its_flags(saved, capsys):
    command = ["solve", str(saved("Title\nvalue;a;b\n1.000;5;1\n2.000;3;1\n3.000;2;2\n")), "--json"]
    assert main(command) == 2 and "--decimal comma for 1000" in capsys.readouterr().err
    assert main([*command, "--decimal", "comma"]) == 0
    printed = capsys.readouterr()
    optimum = first_principles_optimum(robauction.Scenario([1000, 2000, 3000], {"a": [5, 3, 2], "b": [1, 1, 2]}))
    assert json.loads(printed.out)["worst_case_revenue"] == pytest.approx(optimum)
    assert "Note: Left out 1 row" in printed.err


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("name", ["saved.JSON", "saved.txt"])
def test_scenario_files_lose_nothing(saved, encoding, name):
    scenario = EXAMPLES["advert"].scenario
    assert scenario.priors[0].family and scenario.unit == "€"
    content = scenario.to_json().replace("\n", "\r\n").encode(encoding)
    assert robauction.load(saved(content, name), on_note=print) == scenario


def test_a_large_file_is_refused_unread(saved):
    with (path := saved("")).open("wb") as file:
        file.truncate(30 * 2**20)
    with pytest.raises(robauction.TooLargeError, match="25 MB"):
        robauction.load(path)


@pytest.mark.parametrize(("header", "names"), [("WTP,2023", ["2023"]), (",f,2024", ["f", "2024"])])
def test_one_prior_may_be_named_for_a_year(header, names):
    rows = "".join(f"\n{value}" + f",{value * 7 % 9}" * len(names) for value in range(5, 45, 5))
    assert list(read_scenario((header + rows).encode(), "t.csv")[0].names) == names


def test_rough_counts_under_a_heading_of_values_are_no_survey():
    rows = "".join(f"\n{value},{value * 7 % 9}" for value in range(1, 21))
    assert len(read_scenario(f"WTP,low{rows}".encode(), "t.csv")[0].values) == 20
