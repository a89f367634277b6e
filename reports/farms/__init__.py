"""Farm projects on the site and on paper."""
