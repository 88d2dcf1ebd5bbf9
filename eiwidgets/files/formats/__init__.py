"""A reader for each format but the table. Each puts what it finds into a `Builder`."""
