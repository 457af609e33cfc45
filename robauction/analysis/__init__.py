"""Questions about a solved auction: what it says, how it compares, when it fails."""
