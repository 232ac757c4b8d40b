"""One module for each format that is read; `formats` chooses among them."""
