"""What an optimum is worth: how it answers small changes, and the loss of an edge."""
