"""Ways to make priors: families, perturbations, prior tables and bid histories."""
