"""The declaration and the bench file, as typed models."""
