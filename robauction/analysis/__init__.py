"""Questions about a solved auction, one folder a question, each with its numbers, sentences and charts."""
