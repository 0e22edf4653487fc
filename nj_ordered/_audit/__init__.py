"""`audit()` and `audit_files()`: they run the search and the measures, and offer the reports."""
