"""Taking a table through its confirmation step, on a page that runs without a browser."""

from robauction.ui.data.upload import Upload
from tests.app import open_page, rerun


def uploaded(content, name="file.csv", **session):
    """Your data, just after the file was dropped in its main box."""
    upload = Upload(name, content.encode() if isinstance(content, str) else content)
    return open_page("data", **{"arrived-file": upload}, **session)


def press(app, key):
    app.button(key).click()
    return rerun(app)


def give_roles(app, roles, key="data"):
    for column, role in roles.items():
        app.selectbox(f"{key}-role-{column}").set_value(role)
        rerun(app)
    return app


def confirm(app, key="data"):
    return press(app, f"{key}-confirm")
