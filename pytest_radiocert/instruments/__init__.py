"""One small interface per role, and the link that drivers talk over."""
