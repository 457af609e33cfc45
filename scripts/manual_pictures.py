"""Retake the manual's pictures from the invented examples: `python -m scripts.manual_pictures [NAME ...]`."""

import argparse
import io
from collections.abc import Callable
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright

from scripts.chromium import launch, new_page, open_tab, settle, visit
from scripts.server import Server

DOCS = Path(__file__).resolve().parents[1] / "docs"
FOLDER = DOCS / "pictures"


def press(page: Page, label: str) -> None:
    page.get_by_role("button", name=label).click()
    settle(page)


def enter(page: Page, label: str, number: int) -> None:
    box = page.get_by_role("spinbutton", name=label)
    box.fill(str(number))
    box.press("Enter")
    box.blur()
    settle(page)


def choose_exact_optimum(page: Page) -> None:
    page.locator(".st-key-card-any").click()
    settle(page)
    enter(page, "Buyers", 3)


def settle_one_auction(page: Page) -> None:
    enter(page, "1 bids", 380)
    enter(page, "2 bids", 750)


def show_rows(page: Page) -> None:
    open_tab(page, "Rows")


def judge_trial(page: Page) -> None:
    open_tab(page, "Trial")
    page.locator("input[type=file]").last.set_input_files(DOCS / "examples" / "trial-results.csv")
    page.get_by_role("button", name="Yes, use these roles").click()
    expect(page.get_by_text("Plan more lots")).to_be_visible()
    settle(page)


def rehearse_one_round(page: Page) -> None:
    """The values are random, so this picture differs a little each time."""
    press(page, "Rehearse with bots")
    press(page, "Start round 1")
    value = float(page.locator("#value").inner_text().lstrip("$"))
    page.get_by_label("Your bid").fill(str(round(0.7 * value)))
    page.locator("#send").click()
    expect(page.locator("#bid .status")).to_contain_text("is in")
    press(page, "Close the round")
    expect(page.get_by_role("button", name="Start round 2")).to_be_visible()
    settle(page)


# Each picture's name, the address of its page, and what to do there first.
PICTURES: dict[str, tuple[str, Callable[[Page], None] | None]] = {
    "design": ("", None),
    "exact-optimum": ("", choose_exact_optimum),
    "compare": ("compare", None),
    "stress": ("stress", None),
    "run": ("run", settle_one_auction),
    "share": ("share", None),
    "rows": ("data", show_rows),
    "advice": ("data", None),
    "trial": ("data", judge_trial),
    "course": ("course", None),
    "lesson": ("lesson_curse?step=2", None),
    "class": ("class", rehearse_one_round),
}


def save(page: Page, path: Path) -> None:
    """A palette of 256 colours makes the file much smaller, and looks almost the same."""
    page.mouse.move(0, 0)  # so that no tooltip is open
    picture = Image.open(io.BytesIO(page.screenshot(animations="disabled"))).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=1).save(path, optimize=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"some of: {', '.join(PICTURES)} (default: all)")
    names = parser.parse_args().names or list(PICTURES)
    if unknown := set(names) - set(PICTURES):
        parser.error(f"there is no picture called {', '.join(sorted(unknown))}")
    FOLDER.mkdir(exist_ok=True)
    with Server() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        for name in names:
            address, prepare = PICTURES[name]
            page = new_page(browser)  # a new visitor, so that no picture depends on an earlier one
            visit(page, server.address(address))
            if prepare:
                prepare(page)
            path = FOLDER / f"{name}.png"
            save(page, path)
            page.context.close()
            print(f"{path.name}: {path.stat().st_size / 1e3:.0f} kB", flush=True)


if __name__ == "__main__":
    main()
