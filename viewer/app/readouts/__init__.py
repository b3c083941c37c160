"""What a view says in numbers, formulas and verdicts, before any of it is drawn."""
