"""The lesson “Buyers who fear ambiguity”."""
