"""The subcommands of `radiocert`: one module each, with `add_arguments` and `run`."""
