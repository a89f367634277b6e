"""What the site's views share: the reader's selection, and charts and tables as responses."""
