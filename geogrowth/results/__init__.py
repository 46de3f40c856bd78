"""What the verbs return, and the tables that it is made of."""
