"""What an audit measures on a tree, and the findings that hold the results."""
