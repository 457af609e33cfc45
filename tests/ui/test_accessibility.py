"""axe-core over every page, in both themes."""

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from robauction.course.contents import LESSONS
from robauction.ui.navigation import HOME, PAGES
from scripts.chromium import PHONE, settle, visit

# Streamlit's own markup, which we cannot mend: a code block's pale keywords, and the folded menu's lists.
OURS = {"exclude": [["[data-testid=stCode] pre"], ["[data-testid=stSidebarNavItems]"]]}
# One frame draws every lesson. Join comes last because it has no menu.
CHECKED = sorted((name for name in PAGES if name not in list(LESSONS)[1:]), key=lambda name: PAGES[name].bare)
_GO = "path => { history.pushState({}, '', path); dispatchEvent(new PopStateEvent('popstate')); }"
# Text that is fading in or out is paler than it will be. Our components keep their animations in shadow roots.
_NOTHING_FADES = """() => !document.querySelector('[data-stale=true]')
    && [document, ...[...document.querySelectorAll('div')].map(each => each.shadowRoot).filter(Boolean)]
        .flatMap(root => root.getAnimations())
        .every(each => each.playState !== 'running' || each.effect.getTiming().iterations === Infinity)"""


def serious_findings(page, *only):
    page.wait_for_function(_NOTHING_FADES)
    options = {"resultTypes": ["violations"]} | ({"runOnly": list(only)} if only else {})
    violations = page.evaluate("async given => (await axe.run(...given)).violations", [OURS, options])
    return [
        f"{violation['id']}: {node['html'][:150]} {node['failureSummary'][-200:]}"
        for violation in violations
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def switch_theme(page, theme):
    page.emulate_media(color_scheme=theme)
    expect(page.get_by_test_id("stApp")).to_have_css("color-scheme", theme)


def test_no_page_has_a_serious_finding(page, server):
    visit(page, server.address())
    page.evaluate(Axe().axe_script)
    found, themes = {}, ["light", "dark"]
    for name in CHECKED:
        page.evaluate(_GO, "/" if name == HOME else f"/{name}")  # as the Back button would: far quicker than a visit
        expect(page).to_have_title(f"{PAGES[name].title} · robauction")
        if PAGES[name].bare:
            expect(page.get_by_role("textbox").first).to_be_visible()
        else:
            settle(page)
        found[name, themes[0]] = serious_findings(page)
        themes.reverse()
        switch_theme(page, themes[0])
        found[name, themes[0]] = serious_findings(page, "color-contrast")

    page.set_viewport_size(dict(zip(("width", "height"), PHONE, strict=True)))
    page.evaluate(_GO, "/compare")  # on a phone its table scrolls, and the menu is a button
    expect(page).to_have_title("Compare · robauction")
    settle(page)
    found["compare", "phone"] = serious_findings(page)
    assert not [f"{where} {each}" for where, findings in found.items() for each in findings]
