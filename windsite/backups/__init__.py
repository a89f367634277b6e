"""One zip file with every row and stored file, in a form that either database can load.

manifest.json         the format's version, the migrations applied, each table's row count
tables/NAME.jsonl     the column names, then one list of rows a line
files/, inbox/        as in the home
"""

FORMAT = 1
MANIFEST = "manifest.json"
FOLDERS = ("files", "inbox")
