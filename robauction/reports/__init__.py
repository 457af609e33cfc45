"""What a user sends to others: the report, the mechanism as a spreadsheet, and Python that repeats a result."""
