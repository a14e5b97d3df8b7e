"""What the user chose, how it changes, and the link and the saved file that carry it."""
