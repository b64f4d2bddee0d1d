int total.
