"""Text formats and other toolkits' trees, written from an outline and read into one."""
