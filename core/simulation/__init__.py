"""Money through many futures: their draws, a timeline of payments, what can be spent, and past start years."""
