"""Several designs in one table or one plot."""
