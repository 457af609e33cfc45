"""What pages are made of. No other part of the package imports Streamlit."""
