"""The tables, plots and page that show many runs."""
