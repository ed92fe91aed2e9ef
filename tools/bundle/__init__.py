"""Builds the standalone executable."""
