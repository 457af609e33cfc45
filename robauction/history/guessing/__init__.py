"""Suggestions of what each column of a bid history holds, for the user to confirm."""
