"""The `robauction` command, one module a subcommand."""
