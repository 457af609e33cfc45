"""The frame that every lesson is shown in."""
