"""Methods for the `neutral` and `dominant` models, which are linear programs."""
