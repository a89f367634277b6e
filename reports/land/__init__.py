"""The pages, tables, charts and files of land screening."""
