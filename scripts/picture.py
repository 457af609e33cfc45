"""Retake the README's animation, in which four charts follow a dragged prior: `python -m scripts.picture`."""

import io
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import Page, sync_playwright

from scripts.chromium import launch, new_page, point_of, settle, visit
from scripts.server import Server

PATH = Path(__file__).resolve().parents[1] / "docs" / "design.gif"
# Each drag: the prior, its value, and how many pixels up.
DRAGS = [(1, 6, 48), (0, 4, 54)]
STAGES, FRAMES_A_STAGE = 3, 4  # the answer is redrawn after each stage of a drag
MOVING, LOOKING, READING = 50, 450, 1600  # milliseconds a frame
_POINTER = [(0, 0), (0, 20), (5, 16), (9, 24), (12, 22), (9, 15), (15, 15)]


class Film:
    """Frames are taken one at a time, so the animation is the same however busy the machine is."""

    def __init__(self, page: Page, start: tuple[float, float]) -> None:
        self.page, (self.x, self.y) = page, start
        self.frames: list[tuple[Image.Image, int]] = []

    def shoot(self, milliseconds: int) -> None:
        frame = Image.open(io.BytesIO(self.page.screenshot())).convert("RGB")
        ImageDraw.Draw(frame).polygon([(self.x + x, self.y + y) for x, y in _POINTER], "black", "white")
        self.frames.append((frame, milliseconds))

    def glide(self, x: float, y: float, frames: int) -> None:
        for left in range(frames, 0, -1):
            self.x, self.y = self.x + (x - self.x) / left, self.y + (y - self.y) / left
            self.page.mouse.move(self.x, self.y)
            self.shoot(MOVING)

    def drag(self, prior: int, value: int, up: float) -> None:
        self.glide(*point_of(self.page, prior, value), frames=8)
        self.page.mouse.down()
        for _ in range(STAGES):
            self.glide(self.x, self.y - up / STAGES, FRAMES_A_STAGE)
            settle(self.page)
            self.shoot(LOOKING)
        self.page.mouse.up()
        settle(self.page)
        self.shoot(READING)

    def click(self, selector: str, pause: int) -> None:
        box = self.page.locator(selector).bounding_box()
        assert box
        self.glide(box["x"] + 0.6 * box["width"], box["y"] + 0.5 * box["height"], frames=10)
        self.page.mouse.click(self.x, self.y)
        settle(self.page)
        self.shoot(pause)

    def save(self, path: Path) -> None:
        """One palette for all, so that a frame stores only the pixels that changed."""
        width, height = self.frames[0][0].size
        boxes = [(0, place * height, width, (place + 1) * height) for place in range(len(self.frames))]
        strip = Image.new("RGB", boxes[-1][2:])
        for (frame, _), box in zip(self.frames, boxes, strict=True):
            strip.paste(frame, box)
        first, *rest = map(strip.quantize(255).crop, boxes)
        first.save(path, save_all=True, append_images=rest, duration=[shown for _, shown in self.frames], loop=0)


def main(path: Path = PATH) -> None:
    with Server() as server, sync_playwright() as playwright:
        page = new_page(launch(playwright))
        visit(page, server.address())
        # Screenshots take a while, and one in the middle of a rerun would show the page faded.
        page.add_style_tag(content="[data-stale] { opacity: 1 !important; } .stStatusWidget { display: none; }")
        page.add_style_tag(content="[data-testid=stTooltipContent] { display: none; }")
        x, y = point_of(page, *DRAGS[0][:2])
        film = Film(page, (x + 40, y - 90))
        film.shoot(2 * READING)
        film.click(".st-key-pin button:visible", LOOKING)
        for drag in DRAGS:
            film.drag(*drag)
        film.click(".st-key-card-any", 2 * READING)
    film.save(path)
    print(f"{path.name}: {len(film.frames)} frames, {path.stat().st_size / 1e6:.2f} MB")


if __name__ == "__main__":
    main()
