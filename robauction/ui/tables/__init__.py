"""What every uploaded table shares: how it is read, and the step in which the user confirms its columns."""
