"""Arguments and messages: one module for each command."""
