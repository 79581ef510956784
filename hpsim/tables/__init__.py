"""The one reader of users' tables: cells, headings, numbers and units, and from time stamps to whole hours."""
