"""What the pages share. The only Streamlit in the package."""
