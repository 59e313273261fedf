"""What the tree's own tests show about a value, read from their code and not from their names."""
