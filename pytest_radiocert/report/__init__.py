"""What is drawn from the results: pages, plots, exports and comparisons."""
