"""Methods for the `averse` model, in which buyers judge each report by its worst prior."""
