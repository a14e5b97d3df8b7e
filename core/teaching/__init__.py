"""For the classroom: textbook problems and small experiments."""
