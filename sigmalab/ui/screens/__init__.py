"""The parts that the pages are put together from: a module for each tab or panel."""
