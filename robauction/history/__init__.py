"""Past auctions: the bids in a sheet, and the priors and advice that they give."""
