"""Opening any table: archives, encodings, workbooks, cells and limits."""
