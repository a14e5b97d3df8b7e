"""Wrong prices: the shapes that they leave, the warnings about them, and the mends with their undoing."""
