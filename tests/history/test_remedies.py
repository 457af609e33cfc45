"""A remedy must name an argument, a flag and a control that exist, and the advised rule must fit its own file."""

import inspect
import re

import numpy as np
import pandas as pd
import pytest

import robauction
from robauction.cli.main import main
from robauction.history.remedies import CHECK_LABEL, Remedy, for_command, for_page, for_report
from tests.app import rerun
from tests.confirming import confirm, press, uploaded


def test_every_remedy_names_a_real_argument_and_flag(capsys):
    with pytest.raises(SystemExit):
        main(["advise", "--help"])
    flags, arguments = capsys.readouterr().out, inspect.signature(robauction.read_history).parameters
    for remedy in set(Remedy) - {Remedy.PLAN_TRIAL}:
        name = re.search(r"(\w+)=", remedy.library)[1]
        flag = f"--{name.replace('_', '-')}"
        assert name in arguments and flag in remedy.command and flag in flags


@pytest.mark.slow
def test_every_remedy_names_a_real_control():
    rows = [f"{n // 3},b{n % 3},{'' if n > 70 else 10**6 if n == 4 else 20 + n % 7},{n % 3 == 0}" for n in range(90)]
    app, shown = uploaded("\n".join(["lot,bidder,bid,won", *rows])), {CHECK_LABEL}
    for side in ("sell", "buy"):  # a tender has controls of its own
        app.selectbox("data-side").set_value(side)
        for step in (rerun, confirm, lambda app: press(app, "data-reopen")):
            step(app)
            shown |= {each.label for each in (*app.selectbox, *app.number_input, *app.text_input, *app.checkbox)}
            shown |= {option for each in (*app.selectbox, *app.segmented_control) for option in each.options}
    assert {name for remedy in Remedy for name in re.findall("“(.*?)”", remedy.page)} <= shown


def test_each_reader_gets_their_own_wording():
    message = f"We left out 3 auctions. To use them, {Remedy.KEEP_WILD}. Nothing else changed."
    assert "add --keep-wild." in for_command(message) and "tick “Keep wild bids”" in for_page(message)
    assert for_report([message]) == "We left out 3 auctions. Nothing else changed."


def test_a_rule_in_multiples_names_its_column_as_the_file_does():
    bids = np.random.default_rng(0).uniform(0, 200, 1200)
    frame = pd.DataFrame({"lot": np.arange(1200) // 2, "bid": bids, "adv_value": 100})
    advice = robauction.advise(robauction.read_history(frame, value="bid", auction="lot", relative_to=3, today=0))
    assert advice.rule.relative_to == "adv_value" and "× appraisal" in advice.headline


def test_priors_from_one_bidders_fixed_amounts_carry_a_warning():
    def warnings(bids):
        history = robauction.read_history(pd.DataFrame({"bid": bids}), value="bid")
        return " ".join(history.scenario(buyers=2).source.warnings)

    assert "fixed amounts" in warnings([277, 294, 294] * 100)
    assert "fixed amounts" not in warnings(list(range(100, 400)))
