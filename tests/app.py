"""Running a page without a browser."""

import json
import re

import plotly.graph_objects as go
from streamlit.testing.v1 import AppTest
from streamlit.util import calc_hash

from robauction.ui import in_place
from tests.support import ROOT


def open_page(name, scenario=None, **session):
    """The page after its first run. `session` presets widgets by key, such as a tab's label."""
    app = AppTest.from_file(ROOT / "streamlit_app.py", default_timeout=120)
    for key, value in (session | ({"scenario": scenario} if scenario else {})).items():
        app.session_state[key] = value
    return go_to(app, name)


def go_to(app, name):
    """`AppTest.switch_page` goes by file, and the lessons share one. Streamlit knows a page by its address's hash."""
    app._page_hash = calc_hash(name)
    return rerun(app)


def rerun(app):
    app.run()
    assert not app.exception, [*app.exception[0].stack_trace, app.exception[0].message]
    return app


def words(app):
    """The page's text as a reader would see it, near enough: escapes are undone and tables keep their tags."""
    shown = [each.value for kind in ("title", "subheader", "markdown", "caption") for each in app.get(kind)]
    shown += [each.value for each in (*app.info, *app.warning, *app.error, *app.success)]
    shown += [f"{each.label} {each.value}" for each in app.metric]
    shown += [each.proto.body for each in app.get("html") if not each.proto.body.startswith("<style>")]
    return re.sub(r"\\([!-/:-@\[-`{-~])", r"\1", "\n".join(shown)).replace("\u2060", "")


def charts(app):
    """Every chart on the page, passed through Plotly's validation."""
    specs = [each.proto.spec for each in app.get("plotly_chart")]
    specs += [data["figure"] for data in components(app, in_place.NAME)]
    return [go.Figure(json.loads(spec)) for spec in specs]


def components(app, name):
    """The data sent to each of our own components with this name."""
    return [json.loads(each.proto.json) for each in app.get("bidi_component") if each.proto.component_name == name]
