"""The folding sections of the sidebar that several views share."""
