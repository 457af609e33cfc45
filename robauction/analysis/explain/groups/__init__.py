"""What treating groups of bidders differently earns, and what it costs."""
