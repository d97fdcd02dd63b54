"""Interactive notebook panels."""
