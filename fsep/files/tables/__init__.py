"""Tables as rows of text, from CSV and workbooks, and what their cells and headers say."""
