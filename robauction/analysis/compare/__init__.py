"""Is it better than the familiar auctions?"""
