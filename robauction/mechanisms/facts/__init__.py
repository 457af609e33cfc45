"""What an auction is proved to earn under every prior that meets some facts."""
