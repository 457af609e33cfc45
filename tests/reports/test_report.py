"""The one-file report and `robauction report`."""

import html
import re

import pytest
from playwright.sync_api import expect

import robauction
from robauction.analysis.compare.comparison import compare
from robauction.analysis.explain import summary
from robauction.analysis.stress.findings import stress_test
from robauction.cli.main import main
from robauction.reports.report import html_report
from scripts.chromium import PHONE
from tests.support import CASES, ROOT, case

NAMES = ["$5 or $10", "<b>x</b>", "</script><script>throw 1</script>", "{{ 7 * 7 }}", "Çağıl", "long" * 50]
AWKWARD = robauction.Scenario(
    [10, 20, 30], {name: [k + 1, 3, 2] for k, name in enumerate(NAMES)}, name="<i>Sale</i>", unit="$"
)


def words(report):
    return html.unescape(re.sub("<[^>]+>", " ", report[report.index("<main>") : report.index("</main>")]))


def test_it_carries_every_verdict_with_the_users_settings():
    solution = robauction.solve(case("small-algorithm1"))
    report = html_report(solution, todays_reserve=2, epsilon=0.1)
    verdicts = compare(solution, 2).verdict, stress_test(solution, 0.1).verdict, summary.headline(solution)
    for expected in (*verdicts, "3.0104", "ε = 10%", "simulated auctions", "Proved optimal", "Truthfulness"):
        assert expected in words(report)
    assert "Today's auction is second-price with a reserve of 2." in words(report)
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
    expect(page.get_by_text("only the safest and the riskiest are drawn")).to_be_visible()
    expect(page.get_by_text("grey stands for several priors")).to_be_visible()
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE[0]
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("[data-chart=revenue] .main-svg").first.get_attribute("width") == "680"
