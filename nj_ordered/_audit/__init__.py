"""`audit()` and `audit_files()`, with their search, evidence, questions and reports."""
