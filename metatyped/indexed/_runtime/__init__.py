"""What makes the kernel run: names as hashes, laziness and audits. It states no equation."""
