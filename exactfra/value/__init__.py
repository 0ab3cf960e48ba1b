"""The optimal value: bounds, exact values, and what the two sides say together."""
