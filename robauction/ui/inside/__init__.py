"""The parts of the “Inside the method” pages."""
