"""What all charts share, and the charts of priors."""
