"""The parts of reading a study table: its headings, measures, dates and rows."""
