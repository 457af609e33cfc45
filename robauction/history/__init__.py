"""Past auctions, from a file to advice. The steps, in order:

1. `robauction.sheets` reads the file's cells into a `Sheet`.
2. `guessing` suggests what each column holds. The page has the user confirm that; the command is told.
3. `bids` turns the rows into `Auctions`, and checks them against the file's own record. Start at `select_bids`.
4. `reading` wraps the result in a `History`, which `read_back` and `messages` describe to the user.
5. `estimation` works out values from the bids, and makes priors for the Design page.
6. `advice` replays rules on the `Auctions` and recommends one.
7. `trial` plans a live trial of that rule, and later judges its results.
"""
