"""One reader for each trace format, and the spellings of numbers and times that they share."""
