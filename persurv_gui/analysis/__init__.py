"""Compare and What if: questions beyond the plan in hand, solved in the background."""
