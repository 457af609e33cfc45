"""The simple rule for groups: a reserve for each group, and the bid furthest above its own reserve wins."""
