"""Scripts that keep the docs and the catalogues in step with the code."""
