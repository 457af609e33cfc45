"""`python -m robauction` is the `robauction` command."""

from robauction.cli.main import main

raise SystemExit(main())
