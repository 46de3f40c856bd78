"""One growth loop, and the strategies that score its candidates."""
