"""What other pages may ask about the visitor's file."""

import contextlib
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import streamlit as st

from robauction.errors import InputError
from robauction.history.estimation.priors import Settings
from robauction.history.reading import History
from robauction.priors.grid import grid_text
from robauction.problem.scenario import Scenario
from robauction.ui import navigation, state
from robauction.ui.data.upload import HISTORY, Upload, current_upload, own_upload


def history_at_hand(scenario: Scenario | None = None) -> History | None:
    """The history behind a scenario, by default the current one. None once the file is forgotten or replaced."""
    reading = _reading(scenario or state.scenario())
    return reading[0] if reading else None


def waiting_upload() -> str | None:
    """The name of the visitor's own file, if nothing from it has been opened as a scenario."""
    upload = own_upload()
    if upload is None or upload.choices.get("opened") or history_at_hand():
        return None
    return upload.name


def read_again(scenario: Scenario, values: Sequence[float]) -> Scenario | None:
    """The scenario with priors made again on new values. None if the file is gone or the priors were edited."""
    if not (reading := _reading(scenario)):
        return None
    history, settings = reading
    before = history.priors(replace(settings, values=scenario.values)).scenario
    if before.probabilities.shape != scenario.probabilities.shape:
        return None
    if not np.allclose(before.probabilities, scenario.probabilities, rtol=0, atol=1e-9):
        return None
    after, upload = history.priors(replace(settings, values=values)).scenario, current_upload()
    with contextlib.suppress(InputError):
        if upload.one_item().fingerprint == history.fingerprint:
            upload.choose("grid", grid_text(after.values))
    priors = [
        replace(old, probabilities=new.probabilities) for old, new in zip(scenario.priors, after.priors, strict=True)
    ]
    # These settings change with the grid, unless the user has edited them.
    following = [key for key in ("radius", "outside_price") if getattr(scenario, key) == getattr(before, key)]
    changes = {key: getattr(after, key) for key in ("values", "source", *following)}
    return scenario.replace(priors=priors, **changes)


def use_my_file() -> None:
    """Open the priors of a confirmed history. If anything is still to be confirmed or answered, go to Your data.

    Call it after a button is pressed, and not from a callback. It does not return.
    """
    upload = current_upload()
    with contextlib.suppress(InputError):
        if upload.file_kind() == HISTORY and not upload.history().objection:
            selection = upload.history().selection
            if not selection.buying or selection.outside_price is not None:
                use_priors(upload)
                st.rerun()
    st.switch_page(navigation.destination("data"))


def use_priors(upload: Upload) -> Scenario:
    """Makes the upload's priors the current scenario, and keeps their history at hand."""
    priors = upload.priors()
    scenario = priors.scenario.replace(form="simple")
    state.set_scenario(scenario)
    upload.remember(upload.one_item(), priors.settings)
    upload.choose("opened", True)
    return scenario


def _reading(scenario: Scenario) -> tuple[History, Settings] | None:
    if scenario.source is None:
        return None
    upload, wanted = current_upload(), scenario.source.fingerprint
    # After a reload, or from a link, the same file may have been given again.
    if wanted not in upload.opened and upload.name == scenario.source.name and upload.file_kind() == HISTORY:
        with contextlib.suppress(InputError):
            if upload.one_item().fingerprint == wanted:
                upload.remember(upload.one_item(), upload.priors().settings)
    return upload.opened.get(wanted)
