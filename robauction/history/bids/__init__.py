"""From the rows of a sheet to auctions. `extraction.select_bids` runs these steps in order:

1. `column_checks` refuses a column that cannot have its role.
   `grouping` finds each row's auction and bidder, and `repeats` works out why a bidder has several rows.
2. `amounts` reads the amounts, with `currencies` and `line_items`. `row_filter` records why any row is left out.
3. `auctions` holds the result as arrays.
4. `record` checks the auctions against the recorded winners and prices. `several_winners`, `tender_detection` and
   `data_warnings` look for other signs of a misreading.
"""
