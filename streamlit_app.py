"""The dashboard's entry point: `streamlit run streamlit_app.py`."""

from robauction.ui import navigation

navigation.run()
