"""Retake the README's picture: `python -m scripts.picture`."""

from pathlib import Path

from playwright.sync_api import sync_playwright

from scripts.chromium import launch, new_page, screenshot, visit
from scripts.server import Server

if __name__ == "__main__":
    with Server() as server, sync_playwright() as playwright:
        page = new_page(launch(playwright))
        visit(page, server.address())
        screenshot(page, Path(__file__).resolve().parents[1] / "docs" / "design.png")
