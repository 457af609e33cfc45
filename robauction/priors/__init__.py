"""Ways to make priors: families, perturbations and the gallery."""
