"""The best auction when the set of priors is given by facts."""
