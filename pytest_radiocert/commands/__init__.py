"""The subcommands of `radiocert`: one module each.

A module has `add_arguments`, `run`, and for its help `SUMMARY` and perhaps `DETAILS`.
"""
