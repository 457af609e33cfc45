"""What users keep: scenario files, prior tables and links."""
