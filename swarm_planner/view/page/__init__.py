"""The page in the browser. Only this package imports viser."""
