"""What the views that follow time draw from. Each kind is one file, and says for itself what it can do."""
