"""What a cell may hold, and how people write numbers, dates and words."""
