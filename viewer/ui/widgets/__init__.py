"""Text, controls and plots. They know nothing of the lab."""
