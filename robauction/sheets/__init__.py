"""Reading any table, however it was saved. Nothing here knows about auctions."""
