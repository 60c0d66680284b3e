"""The smallest fleet that meets goals for coverage and delay."""
