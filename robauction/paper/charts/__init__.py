"""Charts for the pages that open up the paper's methods."""
