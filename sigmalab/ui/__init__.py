"""What the pages share. This file imports nothing, so that the launcher loads on its own."""
