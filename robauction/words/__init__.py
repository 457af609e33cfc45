"""Numbers, lists and terms as people read them."""
