"""Each law, stated once as a value that gives both of its sides. Testing and proving read these."""
