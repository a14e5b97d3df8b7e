"""What a short history cannot show: exposures to markets, a younger holding's past, and returns to expect."""
