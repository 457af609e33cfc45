"""Any series of edits that the Design page offers must work, and must never show an error."""

import random

import pytest

from robauction.priors.families import SHAPES
from robauction.priors.gallery import EXAMPLES
from robauction.problem.combinations import obstacle
from robauction.problem.scenario import MODELS, OBJECTIVES, SIDES
from tests.app import open_page, rerun

NUMBERS = {"buyers": [1, 2, 3], "quantity": [1, 1, 2], "seller_value": [0, 2, 150], "outside_price": [3, 700]}
TEXTS = {"values": ["1:4:1", "100:600:100", "10, 20, 50"], "unit": ["", "$", "EUR"], "name": ["Mine", ""]}
EDITORS = ["Table", "Shape", "Generate", "Add or rename"]
PARTS = ["Market", "Priors", "Aim", "Requirements"]


class Browser:
    """A browser remembers a select box's choice by its label until the server sends another. `AppTest` does not."""

    def __init__(self, scenario):
        self.labels, self.editor, self.part = {}, EDITORS[0], PARTS[0]
        self.app = open_page("design", scenario)
        self.run()

    def run(self):
        panels = {"more": True, "settings_part": self.part, "edit-priors": True, "editor": self.editor}
        for key, value in panels.items():
            self.app.session_state[key] = value
        rerun(self.app)
        remembered, self.labels = self.labels, {}
        for box in self.app.selectbox:
            shown = None if box.value is None else box.options[box.index]
            self.labels[box.key] = shown if box.proto.set_value else remembered.get(box.key, shown)
            assert self.labels[box.key] == shown, f"The browser would send back an outdated choice for {box.key}."

    def edit(self, rng):
        """Makes one edit with a control that is enabled, and returns a description of it."""
        app, scenario = self.app, self.app.session_state["scenario"]
        controls = [*app.selectbox, *app.toggle, *app.slider, *app.radio, *app.button]
        controls += [each for each in (*app.number_input, *app.text_input) if each.key in NUMBERS | TEXTS]
        illegal = ["remove"] if len(scenario.priors) == 1 else []
        control = rng.choice([each for each in controls if not each.disabled and each.key not in illegal])
        if control.type == "button":
            control.click()
        elif control.type == "selectbox":
            self.choose(control, rng)
        elif control.type == "radio":
            control.set_value(rng.choice(OBJECTIVES if control.key == "objective" else control.options))
        elif control.type == "toggle":
            control.set_value(not control.value)
        elif control.type == "slider":
            control.set_value(
                rng.choice([control.min, control.max]) if control.key != "radius" else rng.choice([0.0, 10.0])
            )
        else:
            control.set_value(rng.choice((NUMBERS | TEXTS)[control.key]))
        self.editor = rng.choice([self.editor, self.editor, rng.choice(EDITORS)])
        self.part = rng.choice([self.part, rng.choice(PARTS)])
        return control.key, control.value

    def choose(self, box, rng):
        scenario = self.app.session_state["scenario"]
        options = {
            "example": list(EXAMPLES)[:4],
            "model": [model for model in MODELS if not obstacle(scenario, model)],
            "side": SIDES,
            "family": SHAPES,
        }
        box.set_value(rng.choice(list(options.get(box.key, box.options))))
        self.labels[box.key] = box.options[box.index]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_no_legal_edit_shows_an_error(seed):
    rng, made = random.Random(seed), []
    browser = Browser(EXAMPLES[["guitar", "tender", "algorithm1"][seed % 3]].as_opened)
    for _ in range(30):
        made.append(browser.edit(rng))
        browser.run()
        assert not browser.app.error, (made, browser.app.error[0].value)
        scenario = browser.app.session_state["scenario"]
        app = browser.app
        shown = {each.key: each.value for each in (*app.selectbox, *app.number_input, *app.toggle, *app.radio)}
        for key in {"quantity", "side", "model", "objective", "mixtures", "continuous"} & set(shown) | {"buyers"}:
            assert shown[key] == getattr(scenario, key), made
        key, entered = made[-1]
        assert getattr(scenario, key, entered) == entered or key in ("values", "radius", "name", "groups"), made
