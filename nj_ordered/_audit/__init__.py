"""What the data decided, and what a tie decided."""
