"""Opens CSV files, workbooks and archives as pages of text."""
