import json
import os
import signal
import socket
import subprocess
import sys
from functools import partial

import numpy as np
import pytest

from robauction.cli.main import main
from scripts.load_test import long_scenario
from tests.support import CASES

OPENING = str(CASES / "small-algorithm1.json")


def test_solve_prints_the_answer_in_words(capsys):
    assert main(["solve", OPENING]) == 0
    printed = capsys.readouterr().out
    assert "at least 3.010" in printed and "--form simple" in printed and "Proved optimal" in printed
    assert "3.0104  f" in printed


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("market-buying", ["suppliers", "45.9", "Saving under each prior"]),
        ("aim-regret", ["3.27", "Revenue and regret under each prior"]),
        ("set-radius", ["5% of buyers", "39.68"]),
    ],
)
def test_solve_speaks_of_the_scenarios_own_market_and_aim(capsys, name, phrases):
    assert main(["solve", str(CASES / "wider" / f"{name}.json")]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert [phrase for phrase in phrases if phrase not in printed] == []


def test_json_holds_tables_that_earn_what_it_claims(capsys):
    assert main(["solve", OPENING, "--json", "--buyers", "3", "--model", "dominant"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["status"] == "optimal" and result["properties"]["dominant_truthful"]
    f, rivals = np.array([0.25, 0.15, 0.1, 0.3, 0.2]), np.array(result["mechanism"]["rivals"])
    chance = f[rivals].prod(axis=1) * np.where(rivals[:, 0] == rivals[:, 1], 1, 2)
    assert 3 * f @ np.array(result["mechanism"]["payment"]) @ chance == pytest.approx(result["revenue_by_prior"]["f"])


def test_past_a_million_cells_json_holds_rules(capsys):
    assert main(["solve", OPENING, "--json", "--buyers", "100"]) == 0
    rules = json.loads(capsys.readouterr().out)["mechanism"]["rules"]
    assert sum(rule["probability"] for rule in rules) == pytest.approx(1)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["solve", "missing.json"], "missing.json"),
        (["solve", OPENING, "--method", "mip"], "does not solve the neutral model"),
        (["solve", OPENING, "--method", "colums"], 'mean "columns"'),
        (["solve", OPENING, "--model", "dominent"], 'mean "dominant"'),
        (["solve", OPENING, "--buyers", "0"], "1 or more"),
        (["solve", OPENING, "--buyers", "1000000000"], "buyers"),
        (["solve", OPENING, "--time-limit", "-1"], "positive number of seconds"),
        (["solve", OPENING, "--time-limit", "nan"], "positive number of seconds"),
        (["report", OPENING, "-o", "long" * 100 + ".html"], "Cannot write"),
        (["--port", "99999"], "1 to 65535"),
    ],
)
def test_bad_options_exit_2_with_one_line(arguments, message, capsys):
    assert main(arguments) == 2
    printed, complaint = capsys.readouterr()
    assert printed == "" and message in complaint and complaint.count("\n") == 1


def test_a_port_in_use_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["--port", str(taken.getsockname()[1])]) == 2
    assert "Choose another --port" in capsys.readouterr().err


def test_importing_the_library_loads_no_heavy_package():
    heavy = "{'cvxpy', 'pandas', 'plotly', 'scipy', 'streamlit'}"
    script = f"import sys, robauction.cli.main; print(sorted({heavy} & set(sys.modules)))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "[]"


@pytest.mark.skipif(os.name == "nt", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("method", ["auto", "mip"])
def test_a_terminal_shows_progress_and_ctrl_c_keeps_the_best(method, tmp_path):
    import pty
    import termios

    scenario = long_scenario(0) if method == "auto" else json.loads((CASES / "table-6x20-flat.json").read_text())
    path = tmp_path / "long.json"
    path.write_text(json.dumps(scenario if isinstance(scenario, dict) else scenario.to_dict()))
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 120))
    command = [sys.executable, "-m", "robauction", "solve", path, "--json", "--method", method]
    # A test run started in the background ignores Ctrl-C, and would pass that on.
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, preexec_fn=heed_ctrl_c) as process:
        os.close(terminal)
        shown = b""
        while b"Ctrl-C keeps" not in shown:
            shown += os.read(screen, 1000)
        process.send_signal(signal.SIGINT)
        result = json.load(process.stdout)
    os.close(screen)
    assert b"gap" in shown and process.returncode == 130
    assert (result["status"], result["ended"]) == ("feasible", "stopped")
    assert 0 < result["worst_case_revenue"] < result["upper_bound"]


def test_solve_takes_a_solver_and_refuses_one_that_is_not_installed(capsys):
    assert main(["solve", OPENING, "--solver", "clarabel", "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert result["details"]["solver"] == "CLARABEL" and result["worst_case_revenue"] == pytest.approx(3.010385)
    assert main(["solve", OPENING, "--solver", "nothing"]) == 2
    assert "HIGHS" in capsys.readouterr().err
