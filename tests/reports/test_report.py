"""The one-file report and `robauction report`."""

import datetime
import html
import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

import robauction
from robauction.analysis.compare.comparison import compare
from robauction.analysis.explain import heatmaps, summary
from robauction.analysis.explain.statement import rule_in_words
from robauction.analysis.stress.findings import stress
from robauction.cli.main import main
from robauction.history.advice.design_replay import story
from robauction.priors.gallery import EXAMPLES
from robauction.reports import drawing
from robauction.reports.real_auctions import RealAuctions
from robauction.reports.report import html_report
from scripts.chromium import PHONE
from tests.analysis.compare.markets import wider_scenario
from tests.reports.markets import KINDS
from tests.support import CASES, ROOT, case

NAMES = ["$5 or $10", "<b>x</b>", "</script><script>throw 1</script>", "{{ 7 * 7 }}", "Çağıl", "long" * 50]
AWKWARD = robauction.Scenario(
    [10, 20, 30], {name: [k + 1, 3, 2] for k, name in enumerate(NAMES)}, name="<i>Sale</i>", unit="$"
)


def words(report):
    return html.unescape(re.sub("<[^>]+>", " ", report[report.index("<main>") : report.index("</main>")]))


def charts(report):
    return json.loads(re.search('id="charts">(.*?)</script>', report, re.DOTALL)[1])["charts"]


def test_it_carries_every_verdict_with_the_users_settings():
    solution = robauction.solve(case("small-algorithm1").replace(todays_reserve=2))
    days = [datetime.date.today()]
    report = html_report(solution, 0.1)
    days.append(datetime.date.today())
    text = words(report)
    verdicts = compare(solution).verdict, stress(solution, 0.1).verdict, *rule_in_words(solution)
    for expected in (*verdicts, "3.010", "10% of buyers", "simulated auctions", "Proved optimal", "Truthfulness"):
        assert expected in text
    assert "today's auction (reserve 2)" in text and "For example" in text
    assert any(f"{day.day} {day:%B %Y}" in text for day in days)
    assert not re.search("3.0104|ε|x_f|<sub>", text + json.dumps(charts(report)))
    assert report.count('class="leading"') == 1
    assert report.count("* plotly.js v") == 1


@pytest.mark.parametrize(
    "scenario",
    [
        case("small-one-type"),
        case("small-one-buyer"),
        case("averse-rebates"),
        case("small-empty-bins").replace(buyers=50),
        case("small-ironing").replace(seller_value=1000),
        robauction.Scenario([0], {"Worthless": [1]}),
    ],
    ids=summary.describe,
)
def test_every_kind_of_scenario(scenario):
    solution = robauction.solve(scenario)
    text = words(html_report(solution))
    assert summary.proof(solution) in text
    assert not re.search(r"\b(nan|inf|None)\b", text)


@pytest.mark.parametrize("seed", [1, 2, 3, 4, 5, 7, 11, 19])
def test_wider_markets_in_their_own_words(seed):
    solution = robauction.solve(wider_scenario(seed))
    report = html_report(solution)
    text = words(report) + json.dumps(charts(report))
    assert summary.leading_figure(solution).value in text and summary.proof(solution) in text
    assert not re.search(r"\b(nan|inf|None)\b", words(report))
    if solution.scenario.side == "buy":
        assert not re.findall(r"(?i)\b(?:buyers?|sell\w*|sales?|sold|revenues?|reserves?|values?|earn\w*)\b", text)
        assert "supplier" in text and "saving" in text


@pytest.mark.parametrize("name", ["guitar", "tender", "slots", "averse"])
def test_a_simple_rule_is_stated_and_drawn_with_no_heatmap(name):
    solution = robauction.solve(EXAMPLES[name].scenario.replace(form="simple"))
    report = html_report(solution)
    text = words(report)
    assert all(sentence in text for sentence in rule_in_words(solution))
    assert "rule" in charts(report) and "allocation" not in charts(report)
    # Of these examples, only the last has a band on listed values.
    assert ("can also fall between them" in text) == (name == "averse")


@pytest.mark.parametrize("name", KINDS)
def test_every_kind_of_market_has_its_rule_its_figure_and_the_gain_that_compare_gives(name):
    solution = robauction.solve(KINDS[name])
    text = words(html_report(solution))
    expected = *rule_in_words(solution), summary.leading_figure(solution).value, compare(solution).verdict
    assert [sentence for sentence in expected if sentence not in text] == []
    assert not re.search(r"\b(nan|inf|None)\b", text)
    assert ("each fact worth" in text) == bool(solution.scenario.facts)
    assert ("lowers the guarantee" in text or "lower the guarantee" in text) == (name == "requirements")
    assert not (solution.scenario.requirements and "designed only for" in text)


def test_a_risk_of_facts_or_groups_stands_beside_the_rule():
    def beside_the_rule(scenario):
        return words(html_report(robauction.solve(scenario))).split("Is it better than")[0]

    assert "A band protects the worst case at a cost" in beside_the_rule(KINDS["facts"].replace(form="simple"))
    assert "Check that you may treat" in beside_the_rule(KINDS["groups"])


def test_with_facts_the_report_gives_the_close_bound_and_the_cost_of_a_wrong_fact():
    solution = robauction.solve(EXAMPLES["facts"].as_opened)
    text = words(html_report(solution))
    bound = re.search(r"guarantees more than €([\d,]+)", text)[1]
    assert solution.worst_case_revenue < int(bound.replace(",", "")) < 7_500 < solution.upper_bound
    assert "as little as €2,000" in text and "solve again" not in text


def test_the_report_gives_the_bands_one_gain_and_never_doubts_it():
    text = words(html_report(robauction.solve(KINDS["continuous"])))
    assert "$13" in text and not re.search("cautious|may not be real|grid|steps", text)


def test_added_constraints_are_named_and_the_auction_is_not_called_the_optimum():
    program = robauction.program(robauction.Scenario([1, 2, 3], {"Weak": [5, 3, 2], "Strong": [1, 3, 6]}))
    program = program.subject_to(program.allocation <= 0.5)
    text = words(html_report(program.solution()))
    assert "1 extra constraint" in text and "no truthful auction guarantees more" not in text


def test_priors_that_tie_share_a_row():
    scenario = robauction.Scenario([1, 2, 3], {"One": [1, 2, 3], "Twin": [1, 2, 3.0001], "Other": [3, 2, 1]})
    table = html_report(robauction.solve(scenario)).split("<th>Prior</th>")[1].split("</table>")[0]
    named = [re.findall("One|Twin|Other", row) for row in table.split("<tr>")[1:]]
    assert named == [["One", "Twin"], ["Other"]]


def test_a_large_report_draws_less_and_says_so():
    weights = np.random.default_rng(0).dirichlet(np.full(130, 3), 24)
    scenario = robauction.Scenario(range(1, 131), {f"P{k}": row for k, row in enumerate(weights)}, todays_reserve=20)
    solution = robauction.solve(scenario, "lottery", time_limit=1)
    report = html_report(solution)
    text, drawn = words(report), charts(report)
    assert "100 of the 130 bids" in text and "Of the 24 priors, only the 20 worst" in text
    assert compare(solution).verdict in text
    worst_first = sorted(scenario.names, key=solution.revenue_by_prior.get)
    assert {trace["name"] for trace in drawn["priors"]["data"]} == set(worst_first[:20])
    assert len(report) < len(html_report(robauction.solve(AWKWARD))) + 600_000


def test_a_thinned_heatmap_keeps_exact_cells_and_its_reserve_line():
    solution = robauction.solve(robauction.Scenario(range(1, 301), {"Flat": [1] * 300}, model="dominant"))
    whole = heatmaps.allocation_chart(solution)
    thin = drawing.drawn(whole, [0])
    cells, (line,) = thin["data"][0], thin["layout"]["shapes"]
    assert max(len(cells["x"]), len(cells["y"])) < 125
    rows, columns = ([whole.data[0][side].index(label) for label in cells[side]] for side in "yx")
    assert np.array(cells["z"]) == pytest.approx(np.asarray(whole.data[0].z)[np.ix_(rows, columns)])
    assert rows[int(line["y0"])] < whole.layout.shapes[0].y0 < rows[int(line["y0"]) + 1]


def invented_history(path, auctions, bidders):
    """Lots that differ widely, so that many bidders leave a reserve nothing to add."""
    draw = np.random.default_rng(1)
    bids = draw.lognormal(4, 0.6, (auctions, 1)) * draw.lognormal(0, 0.2, (auctions, bidders))
    rows = [f"lot-{lot},secret-{lot}-{seat},{bid:.4f},1" for (lot, seat), bid in np.ndenumerate(bids)]
    path.write_text("\n".join(["lot,who,bid,opening", *rows]))
    return bids


def test_from_a_history_the_real_auctions_lead_and_no_row_follows(tmp_path, capsys):
    path, output = tmp_path / "sales.csv", tmp_path / "report.html"
    bids = invented_history(path, 80, 6)
    flags = ["--value", "bid", "--auction", "lot", "--bidder", "who", "--today", "opening", "-o", str(output)]
    assert main(["report", str(path), *flags]) == 0
    report = output.read_text(encoding="utf-8")
    text, todays = words(report), np.sort(bids)[:, -2].mean()
    order = ["Keep today's rule", "less than today's rule", f"{todays:.2f}", "sales.csv", "480, from 80 auctions"]
    assert [text.index(each) for each in order] == sorted(text.index(each) for each in order)
    assert text.index(order[-1]) < text.index("The rule.")
    assert "Recommendation" not in text and "more than" not in text.split("The model's auction")[1]
    shown = text + json.dumps(charts(report))
    assert "secret" not in shown and "lot-" not in shown and not any(f"{bid:.4f}" in text for bid in bids.flat)

    capsys.readouterr()
    for more, message in ((["--reserve", "3"], "Leave one out"), (["--each", "lot"], "one kind of lot")):
        assert main(["report", str(path), *flags, *more]) == 2 and message in capsys.readouterr().err


def test_a_change_that_pays_is_handed_over_with_its_interval():
    path = ROOT / "docs" / "examples" / "bids.csv"
    columns = {"value": "bid", "auction": "auction", "bidder": "bidder", "today": "opening bid", "by": "market"}
    past = robauction.read_history(path, **columns, warn=False)
    advice, solution = robauction.advise(past), robauction.solve(past.scenario(bins=8))
    text = words(html_report(solution, real=RealAuctions.of(past, story(solution, past))))
    assert advice.verdict == "change"
    opening = text.split("The model's auction")[0]
    for expected in (advice.headline, *advice.details, *advice.instructions):
        assert expected.split(" To plan it")[0] in opening
    assert "plan_trial" not in text  # the reader of a report does not call the library


def test_without_the_history_the_source_and_its_warnings_come_first():
    source = {"name": "<timber>.csv", "rows": 1234, "auctions": 300, "todays_reserve": "each auction's “floor”"}
    scenario = EXAMPLES["excavator"].scenario.replace(
        unit="× appraisal", todays_reserve=None, source=source | {"warnings": ["Two buyers are assumed."]}
    )
    first = words(html_report(robauction.solve(scenario))).split("The rule.")[0]
    for fact in ("untested", "<timber>.csv", "1,234, from 300 auctions", "× appraisal", "“floor”", "are assumed."):
        assert fact in first
    assert "Recommendation" not in first and "in the model" in first


def test_the_command(tmp_path, capsys):
    table, output = str(ROOT / "docs" / "examples" / "priors.csv"), tmp_path / "report.html"
    assert main(["report", table, "-o", str(output), "--buyers", "3", "--reserve", "60"]) == 0
    text = words(output.read_text(encoding="utf-8"))
    assert "3 buyers" in text and "today's auction" in text
    (own := tmp_path / "own.json").write_bytes((CASES / "small-ironing.json").read_bytes())
    for flags, message in (
        (["-o", str(tmp_path / "missing" / "report.html")], "folder that exists"),
        (["-o", str(own)], "overwrite"),
        (["-o", str(output), "--epsilon", "5"], "--epsilon"),
        (["-o", str(output), "--reserve", "-1"], "--reserve"),
        (["-o", str(output), "--auction", "lot"], "--auction is for a history"),
    ):
        assert main(["report", str(own), *flags]) == 2 and message in capsys.readouterr().err


def test_it_works_offline_on_a_phone_and_on_paper(page, tmp_path):
    (path := tmp_path / "report.html").write_text(html_report(robauction.solve(AWKWARD)), encoding="utf-8")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    page.goto(path.as_uri())
    page.wait_for_function(
        "() => [...document.querySelectorAll('.chart')].every(c => c.querySelector('.cartesianlayer'))"
    )
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert page.locator("h1").inner_text() == "<i>Sale</i>"
    assert all(name in page.locator("main").inner_text() for name in NAMES)
    expect(page.get_by_text("Best reserve for each of 4 priors", exact=True).first).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE[0]
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("[data-chart=priors] .main-svg").first.get_attribute("width") == "680"


def test_single_auctions_are_said_to_be_net_of_the_sellers_value_and_rivals_are_explained():
    said = words(
        html_report(robauction.solve(EXAMPLES["guitar"].as_opened.replace(seller_value=250, continuous=False)))
    )
    assert "between $0 and $150, on top of the seller's value of $250." in said
    assert "One price is announced" in said


def test_a_report_warns_when_the_requirements_force_a_loss():
    scenario = EXAMPLES["guitar"].as_opened.replace(seller_value=200, requirements={"sale_chance": 1, "budget": 50})
    assert "worse on average than not selling" in words(html_report(robauction.solve(scenario)))
