"""A study (data, mixes and settings) and the figures and sentences that pages and exports take from it."""
