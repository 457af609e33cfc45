"""One method a module, one result type, and one place (`dispatch`) that picks the method."""
