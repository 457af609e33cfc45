"""The parts of the Run it page."""
