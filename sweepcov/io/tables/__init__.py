"""Text and workbooks to named columns, and columns to numbers."""
